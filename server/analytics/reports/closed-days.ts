// What closed days cannot answer.
import { isDeviceLabel } from '@/server/model/event';
import { invalid, type Refusal } from '@/server/platform/refusal';
import { type Day, formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { closedFacts } from '@/server/storage/facts';
import { firstRawDay } from '@/server/storage/horizon';
import { pairType, pairTypeWith } from '@/server/storage/pairs';
import type { Snapshot } from '@/server/storage/snapshot';
import type { Measure } from './metrics';

function dropped({ zone, state: { horizon } }: Snapshot, from: Day): Refusal {
  return invalid(
    'from',
    `from: this report needs raw events from ${formatDay(from)} on, but retention has dropped those before ${formatDay(horizon ? firstRawDay(zone, horizon) : from)}. ` +
      'Start later, or ask by day with fewer splits and filters.',
  );
}

/** Dropped days would otherwise read as zero. */
export function requireRawEvents(snapshot: Snapshot, from: Day): void {
  const { horizon } = snapshot.state;
  if (horizon && from < firstRawDay(snapshot.zone, horizon)) throw dropped(snapshot, from);
}

/** The types under which closed days hold these facts, with the labels that are `used`. */
export function closedTypesOf(snapshot: Snapshot, type: string, range: Range, used: string[]): string[] {
  const hasPairs = snapshot.parts.some((part) => part.type === pairType(0));
  if (type !== 'tap' || !hasPairs || range.from >= (snapshot.state.horizon?.opensFrom ?? 0)) return [type];
  const pairs = pairTypeWith(used.map((dimension) => dimension.split('.')[0] ?? ''));
  if (pairs) return [type, pairs];
  if (closedFacts(snapshot, [pairType(0)], range)) throw dropped(snapshot, range.from);
  return [type];
}

/** The first day with this measure. Release 0.1.0 counted no opens, and kept goals' values without device labels. */
export function knownFrom({ state }: Snapshot, { fact, take }: Measure, used: string[]): Day {
  const isLacking =
    (fact === 'open' && take === 'count') ||
    (fact === 'goal' && (take === 'amount' || take === 'revenue') && used.some(isDeviceLabel));
  return isLacking ? (state.horizon?.opensFrom ?? 0) : 0;
}
