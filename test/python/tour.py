"""Calls the API through the package `tessera`, which openapi-python-client has generated, and prints what it saw."""

import json
import os
import time
from uuid import uuid4

from tessera import AuthenticatedClient
from tessera import models as m
from tessera.api.default import (
    create_experiment,
    export_device,
    get_experiment_result,
    get_report,
    issue_link,
    list_activities,
    push_to_reference,
    rename_link,
    send_backend_events,
    send_events,
)

APP, DEVICE = os.environ["APP_ID"], "a/b c"
sdk, api = (
    AuthenticatedClient(os.environ["TESSERA"], os.environ[key], raise_on_unexpected_status=True)
    for key in ("SDK_KEY", "API_KEY")
)


def event(model, type_, **fields):
    return model(type_=type_, id=str(uuid4()), at=time.time(), **fields)


link = issue_link.sync(APP, client=api, body=m.IssueLinkBody(destination="myapp://a", kind="Quote"))
experiment = create_experiment.sync(
    APP, client=api, body=m.CreateExperimentBody(name="size", kind="Quote", arms=["a", "b"])
)
events = [
    event(m.RefreshEvent, "refresh", kind="Quote", variant="a"),
    event(m.TapEvent, "tap", url=link.url),
    event(m.ActionEvent, "action", name="Buy", success=True),
    event(m.SnapshotEvent, "snapshot", widgets=[m.SnapshotEventWidgetsType0Item(kind="Quote")]),
    event(m.ActivityEvent, "activity", activity_id="A", kind="Ride", state="started", reference="order/7"),
    event(m.PushToStartEvent, "pushToStart", kind="Ride", push_token="ab12"),
    event(m.OpenEvent, "open"),
    event(m.GoalEvent, "goal", name="purchase", value=2.5),
    event(m.ViewEvent, "view", kind="Quote", seconds=3),
    event(m.IdentifyEvent, "identify", user_id="ann"),
    event(m.PromptEvent, "prompt", name="checkout", state="shown"),
    event(m.ExposureEvent, "exposure", experiment="offer", variant="a"),
]
receipt = send_events.sync(
    client=sdk, body=m.SendEventsBody(device=m.SendEventsBodyDevice(id=DEVICE), events=events)
)
order = event(m.BackendGoalEvent, "goal", user_id="ann", name="order", value=20, currency="EUR")
backend_receipt = send_backend_events.sync(APP, client=api, body=m.SendBackendEventsBody(events=[order]))

metrics = [m.GetReportMetricsItem.TAPS]
while (report := get_report.sync(APP, client=api, metrics=metrics, kind=["Quote"])).meta.pending_events:
    time.sleep(0.1)

update = m.PushToReferenceBody(event="update", state=m.PushToReferenceBodyState())
update["badge"] = 1
result = get_experiment_result.sync(APP, experiment.id, client=api)
exported = export_device.sync(APP, DEVICE, client=api)

print(
    json.dumps(
        {
            "sent": [each.type_ for each in events],
            "receipt": receipt.to_dict(),
            "orders": backend_receipt.accepted,
            "taps": report.totals.taps,
            "exported": [json.loads(line)["type"] for line in exported.splitlines()],
            "arms": {arm.variant: [arm.exposed, len(arm.interval)] for arm in result.variants},
            "name": rename_link.sync(APP, link.id, client=api, body=m.RenameLinkBody(name="Quote")).name,
            "reference": list_activities.sync(APP, DEVICE, client=api).activities[0].reference,
            "refusedField": push_to_reference.sync(APP, "order/7", client=api, body=update).error.field,
        }
    )
)
