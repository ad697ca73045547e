import { adopt } from './adopt';
import { bridgeLabels } from './labels';
import { link, onLinksChanged } from './links';
import { call, native } from './native';
import type { Tessera } from './types';

export const tessera: Tessera = {
  link,
  onLinksChanged,
  action: (name, labels) =>
    void call('recordAction', { name, labels: bridgeLabels(labels), success: labels?.success }),
  // JSON cannot hold NaN or infinity, and the goal should count all the same.
  goal: (name, value) => void call('recordGoal', { name, value: Number.isFinite(value) ? value : undefined }),
  refresh: (labels) => void call('recordRefresh', { labels: bridgeLabels(labels) }),
  // Fields are named one by one, since the bridge refuses any other, such as a `surface` that came with labels.
  activity: ({ kind, activityId, state, reference, pushToken, pushEnvironment }) =>
    void call('recordActivity', { kind, activityId, state, reference, pushToken, pushEnvironment }),
  pushToStart: ({ kind, pushToken, pushEnvironment }) =>
    void call('recordStartToken', { kind, pushToken, pushEnvironment }),
  checkWidgets: () => void call('checkWidgets'),
  variant(experiment, arms) {
    const chosen = call('variant', { experiment, arms });
    return arms.find((arm) => arm === chosen) ?? null;
  },
  onEvent: (listener) => native?.addListener('onEvent', listener) ?? { remove: () => undefined },
  flush: async () => (await native?.flush().catch(() => false)) ?? false,
  deviceId() {
    const id = call('deviceId');
    return typeof id === 'string' ? id : null;
  },
  isOptedOut: () => call('isOptedOut') === true,
  setOptOut: (isOptedOut) => void call('setOptOut', { isOptedOut }),
  reset: () => void call('reset'),
  adopt,
};
