import type { ReactNode } from 'react';
import { ColumnChart } from '@/components/charts/lazy';
import { formatValue } from '@/components/format';
import { ReportCard } from '@/components/report/cards';
import { everyRow } from '@/components/report/report-table';
import { metricSeries, Trend } from '@/components/report/trend';
import { type ReportData, useReport } from '@/components/report/use-report';
import { useView } from '@/components/report/view';
import { Card } from '@/components/ui/card';
import { WIDGETS } from '../specs';

const ABOUT = {
  title: 'Time on screen',
  lead: 'How long this widget was visible. Only Android 16 QPR2 (API 36.1) and later can report it, and only with a launcher that tracks it, so no events does not mean no views. iOS reports nothing.',
};

export function TimeOnScreenCard(): ReactNode {
  const { filters, unit } = useView();
  const platforms = filters.find(({ dimension }) => dimension === 'platform')?.anyOf;
  // An Android device need not name its platform.
  const mayHaveViews = platforms?.some((platform) => !platform || /^android$/i.test(platform.trim())) ?? true;
  const report = useReport(
    { metrics: ['viewSeconds', 'viewDevices'], by: [unit], only: WIDGETS },
    mayHaveViews,
  );

  // The usual empty state would suggest a fault in the set-up, which for an iOS widget there is not.
  if (!mayHaveViews || report.answer?.totals.viewDevices === 0) {
    return (
      <Card {...ABOUT}>
        <p className="font-medium">
          {mayHaveViews
            ? `No Android device reported any in this period${filters.length > 1 ? ' under these filters' : ''}.`
            : 'The platform filter leaves out Android, so there is nothing to show.'}
        </p>
      </Card>
    );
  }
  return (
    <ReportCard {...ABOUT} report={report} table={everyRow} height="h-84">
      {(data) => (
        <div className="grid h-full grid-cols-1 grid-rows-[auto_minmax(0,1fr)] gap-3">
          <Totals totals={data.totals} />
          <Trend
            data={data}
            noun="Time on screen on Android"
            series={[metricSeries(data, 'viewSeconds', 'area')]}
            Chart={ColumnChart}
          />
        </div>
      )}
    </ReportCard>
  );
}

/** The average is over the devices that reported, since nothing is known of the others. */
function Totals({ totals: { viewSeconds, viewDevices } }: Pick<ReportData, 'totals'>): ReactNode {
  const figures = {
    'In total': formatValue(viewSeconds, 'seconds'),
    'Devices with a view': formatValue(viewDevices),
    'Average for each': formatValue(viewDevices ? (viewSeconds ?? 0) / viewDevices : null, 'seconds'),
  };
  return (
    <dl className="flex flex-wrap gap-x-5 gap-y-1 sm:gap-x-10">
      {Object.entries(figures).map(([title, figure]) => (
        <div key={title}>
          <dt className="text-xs text-muted">{title}</dt>
          <dd className="text-base font-semibold tabular-nums sm:text-xl">{figure}</dd>
        </div>
      ))}
    </dl>
  );
}
