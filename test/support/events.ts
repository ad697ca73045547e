// Events as devices send them. Each takes its time first, then any fields to add or replace.
import { randomUUID } from 'node:crypto';

type Time = string | number;

const DAY_MS = 86_400_000;
// Fixed once, so that a test which runs over midnight keeps its dates.
const NOW = Date.now();

/** The UTC date so many days ago. */
export const day = (daysAgo: number) => new Date(NOW - daysAgo * DAY_MS).toISOString().slice(0, 10);

/** A UTC time of day so many days ago. */
export const at = (daysAgo: number, time = '12:00:00') => `${day(daysAgo)}T${time}Z`;

const builder =
  (type: string, defaults: object = {}) =>
  (time: Time, fields: object = {}) => ({ id: randomUUID(), type, at: time, ...defaults, ...fields });

export const tap = (time: Time, fields: object = { kind: 'Stocks' }) => builder('tap')(time, fields);
export const action = builder('action', { name: 'Refresh' });
export const snapshot = builder('snapshot');
export const activity = builder('activity', { activityId: 'a1', kind: 'Delivery', state: 'started' });
export const open = builder('open');
export const refresh = builder('refresh', { kind: 'Stocks' });
export const view = builder('view', { kind: 'Stocks', seconds: 12.5 });
export const identify = builder('identify');
export const prompt = builder('prompt', { name: 'checkout', state: 'shown' });
export const exposure = builder('exposure', { experiment: 'offer' });
export const goal = builder('goal', { name: 'purchase' });
