import { MAX_COUNTED } from '@/server/accounts/apps/count-limit';
import { plural } from './format';

/** A count from `app-contents.ts`, in words. */
export function eventCount(events: number, noun = 'event'): string {
  return events > MAX_COUNTED ? `more than ${plural(MAX_COUNTED, noun)}` : plural(events, noun);
}
