import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, change, trpc } from '@/components/api';
import { Breakdown } from '@/components/report/breakdown';
import { ReportCard } from '@/components/report/cards';
import { labelTitle } from '@/components/report/labels';
import { ROWS_PER_CARD } from '@/components/report/plan';
import { everyRow, numberColumn } from '@/components/report/report-table';
import type { ReportSource } from '@/components/report/source';
import { type ReportData, useReport } from '@/components/report/use-report';
import { useChoice } from '@/components/report/view';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { EmptyState, ProblemText } from '@/components/ui/notice';
import { after, answerIn, shownIn } from '@/components/ui/query-state';
import { Select } from '@/components/ui/select';
import type { Table } from '@/components/ui/table';
import { useAction } from '@/components/ui/use-action';
import type { PlacedRegion } from '@/server/accounts/apps/tap-maps';
import { WIDGETS } from '../specs';
import { ANY_SHAPE, layOut, shapeOf } from './layout-regions';
import { ScreenshotButtons } from './screenshot-buttons';
import { TapMap } from './tap-map';

const MAX_DRAWN = 24;
const NO_FAMILY = 'none';
const LOADING = { status: 'loading' } as const;

/** These seldom have more than one link, so the map starts on another. */
const isSingle = (family: string): boolean =>
  family === NO_FAMILY || family === 'systemSmall' || family.startsWith('accessory');

export function TapMapCard({ kind }: { kind: string }): ReactNode {
  const sizes = useReport({ metrics: ['taps'], by: ['family'], only: WIDGETS, limit: ROWS_PER_CARD });
  const families = shownIn(sizes.state)?.rows.map((row) => String(row.family ?? NO_FAMILY)) ?? [];
  const [size, choose] = useChoice(
    'size',
    families.toSorted((a, b) => Number(isSingle(a)) - Number(isSingle(b))),
  );
  const familyOf = (name: string | undefined): string | null => (name === NO_FAMILY ? null : (name ?? null));
  const regions = useReport(
    {
      metrics: ['taps'],
      by: ['region'],
      only: { ...WIDGETS, family: [familyOf(size)] },
      limit: ROWS_PER_CARD,
    },
    size !== undefined,
  );
  // The last question's family may be one that the new filter leaves out, which is no conflict to report.
  const second = !size ? sizes.state : sizes.answer || shownIn(regions.state) ? regions.state : LOADING;
  const state = after(sizes.state, second);

  const chooser = families.length > 0 && (
    <Select
      label="Family"
      options={families.map((name) => [name, labelTitle('family', familyOf(name))])}
      value={size}
      onChoose={choose}
    />
  );
  return (
    <ReportCard
      title="Tap map"
      lead="Each region's share of the taps on this family. A tap gives no position within a region."
      report={{ ...(size ? regions : sizes), state, answer: answerIn(state) }}
      table={shareTable}
      aside={chooser}
      height="h-150 md:h-90"
    >
      {(data) => (
        <div className="grid h-full grid-cols-1 grid-rows-[22.5rem_minmax(0,1fr)] gap-x-6 gap-y-2 md:grid-cols-[3fr_2fr] md:grid-rows-1">
          <Drawing key={kind + size} kind={kind} family={data.spec.only?.family?.[0] ?? null} data={data} />
          <Breakdown data={data} />
        </div>
      )}
    </ReportCard>
  );
}

async function shareTable(data: ReportData, source: ReportSource): Promise<Table> {
  const { columns, rows } = await everyRow(data, source);
  return {
    columns: [...columns, numberColumn('share', 'Share', 'rate')],
    rows: rows.map((row) => ({ ...row, share: Number(row.taps) / Number(data.totals.taps) })),
  };
}

function Drawing({
  kind,
  family,
  data: { rows, totals },
}: {
  kind: string;
  family: string | null;
  data: ReportData;
}): ReactNode {
  const { appId, canEdit } = useApp();
  const layout = useQuery(trpc.reports.tapMap.queryOptions({ appId, kind, family })).data;
  const saved = layout ?? [];
  const image = useQuery(trpc.reports.tapMapImage.queryOptions({ appId, kind, family })).data;
  const [draft, setDraft] = useState<PlacedRegion[]>();
  const saving = useAction(async (regions: PlacedRegion[]) => {
    await change(api.reports.saveTapMap.mutate({ appId, kind, family, regions }));
    setDraft(undefined);
  });

  const named = rows.filter(({ region }) => typeof region === 'string').slice(0, MAX_DRAWN);
  const shares = new Map(
    named.map(({ region, taps }) => [String(region), Number(taps) / Number(totals.taps)]),
  );
  if (shares.size === 0)
    return (
      <EmptyState
        title="These taps name no region"
        text="Give each link in the widget a region, and its share is drawn here."
      />
    );

  const shape = shapeOf(family, image);
  const places = layOut([...shares.keys()], shape, draft ?? saved);
  // Regions that this range or filter does not show keep their places.
  const withOthers = (all: PlacedRegion[]): PlacedRegion[] => [
    ...all,
    ...saved.filter(({ region }) => !shares.has(region)),
  ];
  const place = (next: PlacedRegion): void =>
    setDraft(places.map((each) => (each.region === next.region ? next : each)));
  return (
    <div className="grid min-w-0 grid-cols-1 grid-rows-[1fr_auto] place-items-center rounded-xl bg-wash p-3">
      <TapMap shape={shape} image={image?.url} places={places} shares={shares} onPlace={draft && place} />
      <div className="flex w-full flex-wrap items-center justify-end gap-1.5 text-xs text-muted">
        <span className="me-auto">
          {draft
            ? 'Drag, or use the arrow keys. Shift resizes.'
            : shape === ANY_SHAPE && 'The true shape is not known.'}
        </span>
        <ProblemText error={saving.error} />
        {canEdit && !draft && (
          <>
            <ScreenshotButtons kind={kind} family={family} hasOne={!!image} />
            <Button small disabled={!layout} onClick={() => setDraft(places)}>
              Place regions
            </Button>
          </>
        )}
        {draft && (
          <>
            <Button small onClick={() => saving.run([])}>
              Reset
            </Button>
            <Button small onClick={() => setDraft(undefined)}>
              Cancel
            </Button>
            <Button small tone="primary" onClick={() => saving.run(withOthers(places))}>
              Save
            </Button>
          </>
        )}
      </div>
    </div>
  );
}
