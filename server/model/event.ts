export const EVENT_TYPES = [
  'tap',
  'action',
  'snapshot',
  'activity',
  'open',
  'refresh',
  'goal',
  'view',
  'identify',
  'prompt',
  'exposure',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

/** In one request. */
export const MAX_EVENTS = 1000;

export const ACTIVITY_STATES = ['pending', 'started', 'updated', 'stale', 'ended', 'dismissed'] as const;

export const PROMPT_STATES = ['shown', 'accepted', 'dismissed'] as const;

/** What a device says of itself with each request. */
export const DEVICE_LABELS = ['platform', 'osVersion', 'appVersion', 'country', 'locale'] as const;

/** `config` is the configuration as JSON. */
export const EVENT_LABELS = [
  'kind',
  'surface',
  'family',
  'region',
  'config',
  'variant',
  'link',
  'signature',
  'destination',
  'name',
  'success',
  'state',
  'currency',
  'experiment',
] as const;

export type EventLabels = Partial<Record<(typeof EVENT_LABELS)[number], string>>;

export function isDeviceLabel(name: string): boolean {
  return DEVICE_LABELS.some((label) => label === name);
}

/** Goals' values are added as millionths and views as milliseconds, because a sum of fractions depends on its order. */
export const AMOUNT_UNITS = { goal: 1_000_000, view: 1000 };
