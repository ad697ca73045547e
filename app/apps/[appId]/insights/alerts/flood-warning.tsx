'use client';

import { useQuery } from '@tanstack/react-query';
import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApp } from '@/components/shell/app-context';
import { ButtonLink } from '@/components/ui/button';
import { deletionPath, type Flood, isFloodAlert } from '@/server/analytics/alerts/floods/flood';
import { formatDay } from '@/server/platform/time/days';
import { insightOptions } from '../use-insight';
import { ALERTS, FRESH_DAYS } from './titles';

/** A flood is found some seconds after its events are counted, when nothing else makes the page ask again. */
const POLL_MS = 10_000;
const SHOWN = 3;

/** The last week's floods whose events are still there. No filter of the page hides them. */
export function FloodWarning(): ReactNode {
  const { appId, today } = useApp();
  const query = `from=${formatDay(today - FRESH_DAYS)}&to=${formatDay(today)}`;
  const { data } = useQuery({ ...insightOptions(appId, 'alerts', query), refetchInterval: POLL_MS });
  const floods = (data?.alerts ?? []).filter(isFloodAlert).filter(({ deleted }) => !deleted);
  return floods.slice(0, SHOWN).map((flood) => (
    <div
      key={flood.id}
      role="status"
      className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2 rounded-xl border border-warn bg-card px-4 py-3"
    >
      <div className="min-w-0 grow basis-72 wrap-anywhere">
        <p className="flex items-center gap-1.5 font-medium text-warn">
          <TriangleAlert size={14} /> {ALERTS.label_flooded.title}
        </p>
        <p>{flood.message}</p>
      </div>
      <DeletionLink flood={flood} />
    </div>
  ));
}

export function DeletionLink({ flood }: { flood: Flood }): ReactNode {
  const { base, canEdit } = useApp();
  if (!canEdit) return null;
  return (
    <ButtonLink small href={base + deletionPath(flood)}>
      Review a deletion
    </ButtonLink>
  );
}
