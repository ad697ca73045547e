import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { IntervalChart } from '@/components/charts/lazy';
import { formatValue, plural } from '@/components/format';
import type { Term } from '@/components/report/card-tools';
import { useView } from '@/components/report/view';
import { Badge } from '@/components/ui/notice';
import type { Experiment } from '@/server/analytics/insights/experiment';
import type { Insight } from '@/server/analytics/run-insight';
import { MoreRows, Warning } from '../finding';
import { segmentOf, SEGMENTS_SHOWN } from '../segments';
import { CHOSEN_AFTERWARDS } from './test-findings';

export const ARM_TERMS: Term[] = [
  {
    title: 'Exposed',
    description:
      'Devices, by the variant of their first refresh. A refresh does not show that anyone looked.',
  },
  {
    title: 'Converted',
    description: 'Exposed devices that then tapped the widget, or reached the chosen goal.',
  },
];

/** Each arm's rate, for everyone or for each segment. Only a recorded experiment may name a winner. */
export function Arms({
  result,
  isRecorded,
}: {
  result: Insight<'experiment'>;
  isRecorded: boolean;
}): ReactNode {
  const { otherVariants, unevenSplit, enoughData, rows, meta } = result;
  const isNarrowed = useView().filters.some(({ dimension }) => dimension !== 'kind');
  return (
    <div className="grid grid-cols-1 content-start gap-4">
      {!enoughData && (
        <p className="text-muted">Rates are shown once two or more arms all have 30 devices.</p>
      )}
      {otherVariants.length > 0 && (
        <Warning>
          Devices also send{' '}
          {otherVariants.map(({ variant, devices }, index) => (
            <span key={variant}>
              {index > 0 && ', '}
              <bdi className="font-medium">{variant}</bdi> ({plural(devices, 'device')})
            </span>
          ))}
          . Only the arms below are counted, and letter case matters.
        </Warning>
      )}
      {unevenSplit && (
        <Warning>
          The split is less even than chance allows. Unless you meant that, something decides who gets which
          variant, and the result may be biased.
        </Warning>
      )}
      {isRecorded && (rows || isNarrowed) && <Warning>{CHOSEN_AFTERWARDS}</Warning>}
      {rows ? (
        <div className="grid grid-cols-1 gap-x-10 gap-y-6 md:grid-cols-2">
          {rows.slice(0, SEGMENTS_SHOWN).map((row, index) => (
            <div key={index} className="grid grid-cols-1 content-start gap-2">
              <h3 className="truncate font-semibold">
                <bdi>{segmentOf(meta.by, row).title}</bdi>
              </h3>
              <Rates {...row} winner={isRecorded ? row.winner : null} />
            </div>
          ))}
        </div>
      ) : (
        <Rates {...result} winner={isRecorded ? result.winner : null} />
      )}
      <MoreRows shown={SEGMENTS_SHOWN} all={rows?.length ?? 0} />
    </div>
  );
}

function Rates({
  variants,
  winner,
  enoughData,
}: Pick<Experiment, 'variants' | 'winner' | 'enoughData'>): ReactNode {
  return (
    <ul className="grid grid-cols-1 gap-4">
      {variants.map(({ variant, exposed, converted, rate, interval }, index) => (
        <li key={variant} className="grid grid-cols-1 gap-1">
          <p className="flex flex-wrap items-center gap-x-2 tabular-nums">
            <bdi className="font-medium wrap-anywhere">{variant}</bdi>{' '}
            {variant === winner && <Badge tone="good">Winner</Badge>}{' '}
            {enoughData &&
              `${formatValue(rate, 'rate')} (${interval.map((end) => formatValue(end, 'rate')).join(' to ')})`}{' '}
            <span className="ms-auto text-muted">
              {formatValue(converted)} of {formatValue(exposed)} devices
            </span>
          </p>
          {enoughData && (
            <div aria-hidden className="h-6 min-w-0 rounded-md bg-wash">
              <IntervalChart
                value={rate}
                interval={interval}
                among={variants.map((each) => each.interval)}
                color={seriesColor((index % 8) + 1)}
              />
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}
