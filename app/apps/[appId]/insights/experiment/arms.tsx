import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { IntervalChart } from '@/components/charts/lazy';
import { formatValue, plural } from '@/components/format';
import type { Term } from '@/components/report/card-tools';
import { Badge } from '@/components/ui/notice';
import type { Experiment } from '@/server/analytics/insights/experiment';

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

export function Arms({ variants, otherVariants, winner, unevenSplit, enoughData }: Experiment): ReactNode {
  return (
    <div className="grid grid-cols-1 content-start gap-4">
      {!enoughData && (
        <p className="text-muted">Rates are shown once two or more arms all have 30 devices.</p>
      )}
      {otherVariants.length > 0 && (
        <p className="text-warn wrap-anywhere">
          Devices also send{' '}
          {otherVariants.map(({ variant, devices }, index) => (
            <span key={variant}>
              {index > 0 && ', '}
              <bdi className="font-medium">{variant}</bdi> ({plural(devices, 'device')})
            </span>
          ))}
          . Only the arms below are counted, and letter case matters.
        </p>
      )}
      {unevenSplit && (
        <p className="text-warn">
          The split is less even than chance allows. Unless you meant that, something decides who gets which
          variant, and the result may be biased.
        </p>
      )}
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
    </div>
  );
}
