'use client';

import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { seriesColor } from '@/components/charts/colors';
import { BarsCard } from '@/components/report/bars-card';
import { BreakdownCard, ReportCard } from '@/components/report/cards';
import { Columns, ReportPage } from '@/components/report/report-page';
import { metricSeries, numberIn, Trend } from '@/components/report/trend';
import { useReport } from '@/components/report/use-report';
import { useView, useViewLink } from '@/components/report/view';
import { ButtonLink } from '@/components/ui/button';
import { useKindColors } from './kind-colors';
import { WIDGETS } from './specs';

const HOME_SCREEN = [
  'systemSmall',
  'systemMedium',
  'systemLarge',
  'systemExtraLarge',
  'systemExtraLargePortrait',
];
const LOCK_SCREEN = ['accessoryCircular', 'accessoryRectangular', 'accessoryInline'];

export function Widgets(): ReactNode {
  return (
    <ReportPage title="Widgets">
      <InstallBase />
      <Columns>
        <KindsCard />
        <BarsCard
          title="Adds and removals"
          noun="Kinds added or removed"
          spec={{ metrics: ['adds', 'removals'], only: WIDGETS }}
        />
        <Screens />
        <TapsPerDevice />
      </Columns>
    </ReportPage>
  );
}

export function KindsCard(): ReactNode {
  const viewLink = useViewLink();
  return (
    <BreakdownCard
      title="Kinds"
      spec={{ metrics: ['installedDevices', 'taps'], by: ['kind'], only: WIDGETS }}
      beside={(kind) =>
        kind !== null && (
          <ButtonLink
            small
            tone="quiet"
            aria-label={`Open ${kind}`}
            href={viewLink('/widgets/kind', { kind })}
          >
            Open <ArrowRight size={12} />
          </ButtonLink>
        )
      }
    />
  );
}

function InstallBase(): ReactNode {
  const { unit, filters } = useView();
  const colors = useKindColors();
  const total = useReport({ metrics: ['installedDevices'], by: [unit], only: WIDGETS });
  const drawn = !filters.some(({ dimension }) => dimension === 'kind') && colors.size > 1;
  const byKind = useReport(
    { metrics: ['installedDevices'], by: [unit, 'kind'], only: { ...WIDGETS, kind: [...colors.keys()] } },
    drawn,
  );
  const step = total.spec.by?.[0] ?? unit;
  const counts = new Map(
    byKind.result.data?.rows.map((row) => [
      JSON.stringify([row[step], row.kind]),
      numberIn(row, 'installedDevices'),
    ]),
  );
  return (
    <ReportCard title="Install base" report={total} also={drawn ? [byKind] : []} height="h-80">
      {(data) => (
        <Trend
          data={data}
          noun="Devices"
          series={[
            {
              ...metricSeries(data, 'installedDevices', 'area'),
              title: 'Any widget',
              color: 'var(--muted)',
            },
            ...[...(counts.size > 0 ? colors : [])].map(([kind, color]) => ({
              title: kind,
              color,
              shape: 'line' as const,
              values: data.rows.map((row) => counts.get(JSON.stringify([row[step], kind])) ?? 0),
            })),
          ]}
        />
      )}
    </ReportCard>
  );
}

function Screens(): ReactNode {
  const { unit } = useView();
  const home = useReport({
    metrics: ['installedDevices'],
    by: [unit],
    only: { ...WIDGETS, family: HOME_SCREEN },
  });
  const lock = useReport({
    metrics: ['installedDevices'],
    by: [unit],
    only: { ...WIDGETS, family: LOCK_SCREEN },
  });
  const sides = [
    { report: home, title: 'Home Screen', color: seriesColor(1) },
    { report: lock, title: 'Lock Screen', color: seriesColor(5) },
  ];
  const [first, second] =
    home.conflict || home.result.data?.totals.installedDevices === 0 ? [lock, home] : [home, lock];
  return (
    <ReportCard
      title="Home Screen and Lock Screen"
      lead="Told by family, since iOS does not say where a widget is."
      report={first}
      also={[second]}
    >
      {(data) => (
        <Trend
          data={data}
          noun="Devices"
          series={sides.flatMap(({ report: { result }, ...legend }) =>
            result.data ? { ...metricSeries(result.data, 'installedDevices', 'line'), ...legend } : [],
          )}
        />
      )}
    </ReportCard>
  );
}

function TapsPerDevice(): ReactNode {
  const report = useReport({ metrics: ['installedDevices', 'taps'], by: [useView().unit], only: WIDGETS });
  return (
    <ReportCard
      title="Taps per installed device"
      lead="Not a tap-through rate: iOS does not count views."
      report={report}
    >
      {(data) => {
        const values = data.rows.map((row) =>
          row.installedDevices ? Number(row.taps) / Number(row.installedDevices) : null,
        );
        return (
          <Trend
            data={data}
            noun="Taps a device"
            unit="ratio"
            series={[{ ...metricSeries(data, 'taps', 'area'), title: 'Taps a device', values }]}
          />
        );
      }}
    </ReportCard>
  );
}
