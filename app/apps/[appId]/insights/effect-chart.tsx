import type { ReactNode } from 'react';
import { IntervalChart } from '@/components/charts/lazy';
import { useChoice } from '@/components/report/view';
import { Tabs } from '@/components/ui/tabs';
import {
  type Estimate,
  estimateNote,
  estimateText,
  type Measure,
  OUTCOME_TITLES,
  type OutcomeName,
} from './effects';

/** The outcome that is chosen, and its chooser. The first is the default. */
export function useOutcome<Name extends OutcomeName>(offered: [Name, ...Name[]]): [Name, ReactNode] {
  const [outcome = offered[0], choose] = useChoice('outcome', offered);
  const options = Object.fromEntries(offered.map((name) => [name, OUTCOME_TITLES[name]]));
  return [
    outcome,
    <Tabs
      key="outcome"
      label="Outcome"
      options={options as Record<Name, string>}
      value={outcome}
      onChoose={choose}
    />,
  ];
}

export interface EffectRow {
  title: string;
  /** Or why there is none. */
  estimate: Estimate | string;
}

interface EffectChartProps {
  title: string;
  lead: string;
  rows: EffectRow[];
  measure: Measure;
  /** Of the clear changes. The others are grey. */
  color: string;
  /** Other rows that share its scale. */
  beside?: EffectRow[];
}

/** Differences with their intervals, on one scale. */
export function EffectChart({ title, lead, rows, measure, color, beside = [] }: EffectChartProps): ReactNode {
  const among = [...rows, ...beside].flatMap(({ estimate }) =>
    typeof estimate === 'string' ? [] : [estimate.interval],
  );
  return (
    <section aria-label={title} className="grid grid-cols-1 content-start gap-3">
      <header>
        <h3 className="font-semibold">{title}</h3>
        <p className="text-xs text-muted wrap-anywhere">{lead}</p>
      </header>
      <ul className="grid grid-cols-1 gap-3">
        {rows.map(({ title: name, estimate }, index) => (
          <li key={index} className="grid grid-cols-1 gap-1 tabular-nums">
            <p className="flex flex-wrap justify-between gap-x-2">
              <bdi className="min-w-0 truncate font-medium">{name}</bdi>{' '}
              {typeof estimate === 'string' ? (
                <span className="text-muted">{estimate}</span>
              ) : (
                estimateText(estimate, measure)
              )}
            </p>
            <div aria-hidden className="h-6 min-w-0 rounded-md bg-wash">
              {typeof estimate !== 'string' && (
                <IntervalChart
                  value={estimate.value}
                  interval={estimate.interval}
                  among={among}
                  color={estimate.isClear ? color : 'var(--muted)'}
                />
              )}
            </div>
            <p className="min-h-4 text-xs text-muted">
              {typeof estimate !== 'string' && estimateNote(estimate, measure)}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}
