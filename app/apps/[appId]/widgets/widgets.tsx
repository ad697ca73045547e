'use client';

import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { colorsFor, SERIES_COLORS, seriesColor } from '@/components/charts/colors';
import { BarsCard } from '@/components/report/bars-card';
import { BreakdownCard, TrendCard } from '@/components/report/cards';
import { labelTitle } from '@/components/report/labels';
import type { ReportSpec } from '@/components/report/plan';
import { Columns, ReportPage } from '@/components/report/report-page';
import { metricSeries, numberIn, type TrendProps } from '@/components/report/trend';
import { type Reports, useReport, useReports } from '@/components/report/use-report';
import { useView, useViewLink } from '@/components/report/view';
import { ButtonLink } from '@/components/ui/button';
import { groupBy } from '@/server/platform/group-by';
import { required } from '@/server/platform/required';
import { useKindColors } from './kind-colors';
import { WIDGETS } from './specs';

const SCREENS = [
  {
    title: 'Home Screen',
    color: seriesColor(1),
    family: ['systemSmall', 'systemMedium', 'systemLarge', 'systemExtraLarge', 'systemExtraLargePortrait'],
  },
  {
    title: 'Lock Screen',
    color: seriesColor(5),
    family: ['accessoryCircular', 'accessoryRectangular', 'accessoryInline'],
  },
];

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
  const [{ unit, filters }, usual] = [useView(), useKindColors()];
  const chosen = filters.find(({ dimension }) => dimension === 'kind')?.anyOf;
  const kinds = chosen?.slice(0, SERIES_COLORS.length) ?? [...usual.keys()];
  const total: ReportSpec = { metrics: ['installedDevices'], by: [unit], only: WIDGETS };
  const byKind: ReportSpec = { ...total, by: [unit, 'kind'], only: { ...WIDGETS, kind: kinds } };
  const report = useReports(kinds.length > 1 ? [total, byKind] : [total]);

  const trend = ([whole, split]: Reports): TrendProps => {
    const data = required(whole, 'the total');
    const step = data.spec.by?.[0] ?? unit;
    const groups = groupBy(split?.rows ?? [], (row) => String(row.kind));
    const lines = [...colorsFor([...groups.keys()], usual)].map(([kind, color]) => {
      const counts = new Map(groups.get(kind)?.map((row) => [row[step], numberIn(row, 'installedDevices')]));
      const values = data.rows.map((row) => counts.get(row[step]) ?? 0);
      return { title: kind, color, shape: 'line' as const, values };
    });
    // By the answer's own filter, since it may be the last question's.
    const [only, another] = new URLSearchParams(data.query).getAll('kind');
    const title =
      only === undefined
        ? 'Any widget'
        : another === undefined
          ? labelTitle('kind', only || null)
          : 'Any of these';
    const color = (another === undefined && usual.get(only ?? '')) || 'var(--muted)';
    return {
      data,
      noun: only !== undefined && another === undefined ? `Devices with ${title}` : 'Devices',
      series: [{ ...metricSeries(data, 'installedDevices', 'area'), title, color }, ...lines],
    };
  };
  return <TrendCard title="Install base" report={report} trend={trend} height="h-80" />;
}

function Screens(): ReactNode {
  const { unit } = useView();
  const report = useReports(
    SCREENS.map(({ family }) => ({
      metrics: ['installedDevices'],
      by: [unit],
      only: { ...WIDGETS, family },
    })),
  );
  const trend = (sides: Reports): TrendProps => {
    const series = SCREENS.flatMap(({ title, color }, index) =>
      sides[index] ? { ...metricSeries(sides[index], 'installedDevices', 'line'), title, color } : [],
    );
    const noun = series.length === 1 ? `Devices, ${series[0]?.title} only` : 'Devices';
    return { data: required(sides.find(Boolean), 'a side'), noun, series };
  };
  return (
    <TrendCard
      title="Home Screen and Lock Screen"
      lead="Told by family, since iOS does not say where a widget is."
      report={report}
      trend={trend}
    />
  );
}

function TapsPerDevice(): ReactNode {
  const report = useReport({ metrics: ['installedDevices', 'taps'], by: [useView().unit], only: WIDGETS });
  return (
    <TrendCard
      title="Taps per installed device"
      lead="Not a tap-through rate: iOS does not count views."
      report={report}
      trend={(data) => {
        const values = data.rows.map((row) =>
          row.installedDevices ? Number(row.taps) / Number(row.installedDevices) : null,
        );
        const series = [{ ...metricSeries(data, 'taps', 'area'), title: 'Taps a device', values }];
        return { data, noun: 'Taps a device', unit: 'ratio', series };
      }}
    />
  );
}
