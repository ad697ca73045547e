// Each flush stamps its events with a new epoch. A cursor names an epoch, and says that its holder has all earlier ones.
// Epochs follow the clock, so after a restore or a failover the events that are flushed again come after any old cursor.
import { DAY } from '@/server/platform/time/days';
import { invalid } from '@/server/platform/refusal';

const START = 'start';
/** No clock is so wrong. */
const MAX_AHEAD_MS = 365 * DAY;

/** Gives the cursor's epoch, or 0 for the start. */
export function readCursor(appId: number, text: string | undefined): number {
  if (text?.toLowerCase() === START) return 0;
  const [, app, epoch] = /^(\d{9})-([1-9]\d{12})$/.exec(text ?? '') ?? [];
  if (!epoch || Number(epoch) > Date.now() + MAX_AHEAD_MS)
    throw invalid('after', `after: must be ${START}, or the header Tessera-Cursor of an earlier export`);
  if (Number(app) !== appId) throw invalid('after', "after: is another app's cursor; keep one for each app");
  return Number(epoch);
}

export function cursorText(appId: number, epoch: number): string {
  return `${appId}-${epoch}`;
}
