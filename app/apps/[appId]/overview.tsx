'use client';

import type { ReactNode } from 'react';
import type { DimensionName } from '@/server/reports/dimensions';
import { type MetricName, metricOf } from '@/server/reports/metrics';
import { formatValue } from '@/components/format';
import { Answered } from '@/components/report/answered';
import { Breakdown } from '@/components/report/breakdown';
import { FilterChips } from '@/components/report/filter-chips';
import { RangeMenu } from '@/components/report/range-menu';
import { Trend } from '@/components/report/trend';
import { useReport } from '@/components/report/use-report';
import { useView } from '@/components/report/view';
import { Page } from '@/components/shell/page';
import { Card } from '@/components/ui/card';
import { FirstSteps } from './first-steps';

export function Overview(): ReactNode {
  return (
    <Page
      title="Overview"
      aside={
        <div className="flex flex-wrap gap-2">
          <FilterChips />
          <RangeMenu />
        </div>
      }
    >
      <FirstSteps />
      <div className="grid gap-4 lg:grid-cols-3">
        <Chart metric="installedDevices" noun="Devices" />
        <Chart metric="taps" noun="Taps" />
        <Chart metric="activityTapRate" noun="Share tapped" />
      </div>
      <div className="grid gap-4 md:grid-cols-2">
        <Split title="Kinds" by="kind" />
        <Split title="Families" by="family" />
      </div>
    </Page>
  );
}

function Chart({ metric, noun }: { metric: MetricName; noun: string }): ReactNode {
  const asked = useReport({ metrics: [metric], by: [useView().unit] });
  const { title, unit } = metricOf(metric);
  return (
    <Card
      title={title}
      aside={
        <output className="text-xl font-semibold">
          {formatValue(asked.result.data?.totals[metric], unit)}
        </output>
      }
    >
      <Answered asked={asked}>{(answer) => <Trend answer={answer} noun={noun} />}</Answered>
    </Card>
  );
}

function Split({ title, by }: { title: string; by: DimensionName }): ReactNode {
  const asked = useReport({ metrics: ['installedDevices', 'taps'], by: [by], limit: 100 });
  return (
    <Card title={title}>
      <Answered asked={asked}>{(answer) => <Breakdown answer={answer} />}</Answered>
    </Card>
  );
}
