import { formatValue } from '@/components/format';
import type { Experiment } from '@/server/analytics/insights/experiment';
import { quoted } from '../words';

/** The verdict of an experiment on a kind, and what it would take to reach one. */
export function describeExperiment(
  { variants, winner, countingBehind, enoughData, devicesNeeded }: Experiment,
  { goal, isRunning }: { goal: string | null; isRunning: boolean },
): { lead: string; detail?: string } {
  if (countingBehind)
    return {
      lead: 'Still counting.',
      detail: 'Many events have just arrived. No winner is named until they are counted.',
    };
  const [best, next] = variants.toSorted((a, b) => b.rate - a.rate);
  if (!enoughData || !best || !next) return { lead: 'Too little data.' };
  const did = goal === null ? 'tapped the widget' : `reached ${quoted(goal)}`;
  const rates = `${formatValue(best.rate, 'rate')} of devices with ${quoted(best.variant)} ${did}, against ${formatValue(next.rate, 'rate')} with ${quoted(next.variant)}.`;
  if (winner !== null) return { lead: `${quoted(winner)} wins. ${rates}` };
  if (!isRunning) return { lead: `No winner. ${rates}` };
  return {
    lead: `No winner yet. ${rates}`,
    detail:
      devicesNeeded === null
        ? 'The best arms are level, so no number of devices is likely to decide it.'
        : `If these rates hold, a decision takes about ${formatValue(Number(devicesNeeded.toPrecision(2)))} more devices. An early lead often shrinks, and then it takes more.`,
  };
}
