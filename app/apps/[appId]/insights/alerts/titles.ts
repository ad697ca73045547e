import type { Term } from '@/components/report/card-tools';
import type { AlertType } from '@/server/analytics/alerts/rules';

/** How long an alert is shown outside the list. */
export const FRESH_DAYS = 7;

export const ALERTS: Record<AlertType, Term> = {
  taps_fell: { title: 'Taps fell', description: 'Taps per installed device are under 60% of the usual.' },
  removals_jumped: {
    title: 'Removals jumped',
    description: 'Removals per installed device are over twice the usual.',
  },
  rejected_taps_surged: {
    title: 'Rejected taps surged',
    description: 'The share of taps that are rejected is over twice the usual.',
  },
  version_gets_fewer_taps: {
    title: 'A new version gets fewer taps',
    description:
      "Its widgets get under 60% of the last version's taps per device, which is how a broken deep link shows.",
  },
  label_flooded: {
    title: 'A label is flooded',
    description:
      'It got over a thousand new values in a day, as happens when a release puts an id or a time in it.',
  },
};
