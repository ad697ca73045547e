import { tessera } from '../tessera';
import type { Labels, PushEnvironment, Subscription } from '../types';
import { isActivityId } from './activity-id';

interface ExpoWidgets {
  addUserInteractionListener(listener: (event: { source: string; target: string }) => void): Subscription;
  addPushToStartTokenListener(listener: (event: { activityPushToStartToken: string }) => void): Subscription;
}

interface LiveActivity {
  getId(): string;
  getPushToken(): Promise<string | null>;
  addPushTokenListener(listener: (event: { pushToken: string }) => void): Subscription;
}

interface TrackedActivity {
  /** For its links. */
  labels: { kind: string; surface: string; activityId: string };
  /** Call this when the app ends it, since expo-widgets tells nobody. */
  ended(): void;
}

/** Every activity of expo-widgets has this attributes type. */
const ATTRIBUTES = 'LiveActivityAttributes';

/** By the id of each tracked activity. */
const kinds = new Map<string, string>();

const labelsOf = (source: string): Labels =>
  isActivityId(source)
    ? { kind: kinds.get(source) ?? 'LiveActivity', surface: 'live_activity', activityId: source }
    : { kind: source };

/** Records the buttons of expo-widgets and, given a `pushEnvironment`, its push-to-start token. */
export function trackExpoWidgets(
  widgets: ExpoWidgets,
  { pushEnvironment }: { pushEnvironment?: PushEnvironment } = {},
): Subscription {
  const subscriptions = [
    widgets.addUserInteractionListener(({ source, target }) => tessera.action(target, labelsOf(source))),
    pushEnvironment &&
      widgets.addPushToStartTokenListener(({ activityPushToStartToken: pushToken }) =>
        tessera.pushToStart({ kind: ATTRIBUTES, pushToken, pushEnvironment }),
      ),
  ];
  return { remove: () => subscriptions.forEach((subscription) => subscription?.remove()) };
}

/** Records that an activity of expo-widgets has started and, given a `pushEnvironment`, its push tokens. */
export function trackExpoActivity(
  activity: LiveActivity,
  options: { kind: string; reference?: string; pushEnvironment?: PushEnvironment },
): TrackedActivity {
  const { kind, reference, pushEnvironment } = options;
  const activityId = activity.getId();
  kinds.set(activityId, kind);
  // A repeated `started` is dropped unless its token is new, whereas each `updated` would count.
  const report = (pushToken: string | null): void => {
    if (pushToken)
      tessera.activity({ kind, activityId, state: 'started', reference, pushToken, pushEnvironment });
  };

  tessera.activity({ kind, activityId, state: 'started', reference });
  const tokens = pushEnvironment && activity.addPushTokenListener(({ pushToken }) => report(pushToken));
  // It rejects if the activity is gone, which then needs no token.
  if (pushEnvironment) activity.getPushToken().then(report, () => undefined);
  return {
    labels: { kind, surface: 'live_activity', activityId },
    ended() {
      tokens?.remove();
      tessera.activity({ kind, activityId, state: 'ended' });
    },
  };
}
