// One Live Activity, from all the events that carry its id.
import type { LabelSets } from '@/server/model/read-label-sets';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import type { Facts } from './facts';
import type { HistoryRules, HistoryEntry } from './history';

/** iOS ends an activity after this long, though the app may hear of it much later. */
const MAX_DURATION = 8 * HOUR;

interface Milestones {
  start: HistoryEntry | undefined;
  /** The first state change, which names the attributes type. A tap's link may name another kind. */
  firstState: HistoryEntry | undefined;
  finish: HistoryEntry | undefined;
  taps: HistoryEntry[];
}

function milestonesOf(marks: HistoryEntry[], labelsOf: LabelSets): Milestones {
  const stateOf = (mark: HistoryEntry): string | undefined => labelsOf(mark.labels).state;
  const begun = marks.filter((mark) => stateOf(mark) !== 'pending');
  return {
    start: begun[0],
    firstState: begun.find(stateOf),
    finish: begun.find((mark) => stateOf(mark) === 'ended' || stateOf(mark) === 'dismissed'),
    taps: begun.filter((mark) => ['valid', 'unsigned'].includes(labelsOf(mark.labels).signature ?? '')),
  };
}

export const activityRules: HistoryRules = {
  prune(marks, labelsOf) {
    const { start, firstState, finish, taps } = milestonesOf(marks, labelsOf);
    const needed = new Set([start, firstState, finish, ...taps]);
    return marks.filter((mark) => needed.has(mark));
  },

  revise(facts, { device, before, after }, labelsOf) {
    countActivity(facts, device, before, labelsOf, -1);
    countActivity(facts, device, after, labelsOf, 1);
  },
};

/** Everything about an activity is dated by its start. */
function countActivity(
  facts: Facts,
  device: number,
  marks: HistoryEntry[],
  labelsOf: LabelSets,
  sign: 1 | -1,
): void {
  const { start, firstState, finish, taps } = milestonesOf(marks, labelsOf);
  if (!start) return;
  const source = { at: start.at, device, deviceLabels: labelsOf(start.deviceLabels) };
  const { kind } = labelsOf((firstState ?? start).labels);
  const surface = 'live_activity';

  const signatures = taps.map((tap) => labelsOf(tap.labels).signature);
  const tapped = signatures.includes('valid') ? 'valid' : signatures[0];
  const outcome = finish ? labelsOf(finish.labels).state : 'unfinished';
  facts.count('activities', source, { kind, surface, tapped, outcome }, sign);

  if (finish) {
    const duration = String(Math.floor(Math.min(finish.at - start.at, MAX_DURATION) / 1000));
    facts.count('durations', source, { kind, surface, duration }, sign);
  }
  for (const tap of taps) {
    const { signature, region } = labelsOf(tap.labels);
    const minute = String(Math.floor(Math.min(tap.at - start.at, MAX_DURATION) / MINUTE));
    facts.count('activityTaps', source, { kind, surface, signature, region, minute }, sign);
  }
}
