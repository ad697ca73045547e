import type { EventType } from '@/server/model/event';

export const TYPE_TITLES: Record<EventType, string> = {
  tap: 'Taps',
  action: 'Actions',
  snapshot: 'Snapshots',
  activity: 'Live Activity changes',
  open: 'Opens',
  refresh: 'Refreshes',
  goal: 'Goals',
  view: 'Views',
  identify: 'Sign-ins and traits',
  prompt: 'Prompts',
  exposure: 'Exposures',
};
