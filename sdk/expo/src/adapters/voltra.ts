import { tessera } from '../tessera';
import type { ActivityState, PushEnvironment, Subscription } from '../types';
import { isActivityId } from './activity-id';

interface Events {
  interaction: { source: string; identifier: string };
  stateChange: { activityName: string; activityState: string };
  activityTokenReceived: { activityName: string; pushToken: string };
  activityPushToStartTokenReceived: { pushToStartToken: string };
}

type Listen = <Name extends keyof Events>(
  name: Name,
  listener: (event: Events[Name]) => void,
) => Subscription;

const STATES = new Map<string, ActivityState>([
  ['active', 'started'],
  ['stale', 'stale'],
  ['ended', 'ended'],
  ['dismissed', 'dismissed'],
]);

/** Voltra's events name no kind, so it is what an activity's name or a button's id has before a colon. */
function parse(text: string): { kind?: string; name: string } {
  const [, kind, name = text] = /^([^:]+):(.+)$/.exec(text) ?? [];
  return { kind, name };
}

function activityOf(activityId: string): { kind: string; activityId: string } {
  return { kind: parse(activityId).kind ?? 'LiveActivity', activityId };
}

/** Records Voltra's buttons and activity states on iOS and, given a `pushEnvironment`, its push tokens. */
export function trackVoltra(
  listen: Listen,
  { pushEnvironment }: { pushEnvironment?: PushEnvironment } = {},
): Subscription {
  const subscriptions = [
    listen('interaction', ({ source, identifier }) => {
      const { kind, name } = parse(identifier || 'button');
      // Any other source is a view inside the app.
      if (source === 'widget') tessera.action(name, { kind });
      else if (isActivityId(source)) tessera.action(name, { kind, surface: 'live_activity' });
    }),
    listen('stateChange', ({ activityName, activityState }) => {
      const state = STATES.get(activityState);
      if (state) tessera.activity({ ...activityOf(activityName), state });
    }),
  ];
  if (pushEnvironment)
    subscriptions.push(
      // A repeated `started` is dropped unless its token is new, whereas each `updated` would count.
      listen('activityTokenReceived', ({ activityName, pushToken }) =>
        tessera.activity({ ...activityOf(activityName), state: 'started', pushToken, pushEnvironment }),
      ),
      listen('activityPushToStartTokenReceived', ({ pushToStartToken: pushToken }) =>
        tessera.pushToStart({ kind: 'VoltraAttributes', pushToken, pushEnvironment }),
      ),
    );
  return { remove: () => subscriptions.forEach((subscription) => subscription.remove()) };
}
