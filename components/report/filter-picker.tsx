'use client';

import { ListFilter } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DimensionName, PlainDimension } from '@/server/analytics/reports/dimensions';
import type { MetricName } from '@/server/analytics/reports/metrics';
import type { Row } from '@/server/analytics/reports/report';
import type { Label } from '@/server/model/labels/filter';
import { formatValue } from '../format';
import { SelectField } from '../ui/form';
import { Popover } from '../ui/popover';
import { POPUP_ITEM } from '../ui/popup';
import { StateBoundary } from '../ui/query-boundary';
import { searchFor } from '../ui/table';
import { configOf, labelTitle, optionTitle, plainDimension } from './labels';
import { useKnownNames } from './use-known-names';
import { useReport } from './use-report';
import { changeView, useView } from './view';

const VALUES_SEARCHED = 10_000;
const VALUES_SHOWN = 50;

const OF_KIND: MetricName[] = ['installedDevices', 'taps', 'actions', 'activitiesStarted'];
const OF_DEVICE: MetricName[] = ['activeDevices', 'reportingDevices', 'taps'];

/** The metrics in whose rows each dimension's values are found. */
const FOUND_IN = {
  kind: OF_KIND,
  surface: OF_KIND,
  family: ['installedDevices', 'taps'],
  region: ['taps'],
  config: ['installedDevices', 'taps'],
  variant: ['refreshes', 'taps'],
  destination: ['taps'],
  signature: ['taps', 'rejectedTaps'],
  name: ['actions', 'goals'],
  currency: ['goals'],
  platform: OF_DEVICE,
  osVersion: OF_DEVICE,
  appVersion: OF_DEVICE,
  country: OF_DEVICE,
  locale: OF_DEVICE,
  trait: [...OF_DEVICE, 'goals'],
} satisfies Partial<Record<PlainDimension | 'trait', MetricName[]>>;

/** `trait` stands for each of the app's traits. */
export type FilterName = keyof typeof FOUND_IN;

export const FILTER_NAMES = Object.keys(FOUND_IN) as FilterName[];

interface Choice {
  dimension: DimensionName;
  label: Label;
  title: string;
}

export function FilterPicker({ dimensions = FILTER_NAMES }: { dimensions?: FilterName[] }): ReactNode {
  const [chosen, choose] = useState<string>();
  if (dimensions.length === 0) return null;
  const trigger = (
    <>
      <ListFilter size={14} className="text-muted" /> Add filter
    </>
  );
  return (
    <Popover title="Add filter" trigger={trigger}>
      {(close) => <Panel names={dimensions} chosen={chosen} onChoose={choose} onDone={close} />}
    </Popover>
  );
}

interface PanelProps {
  names: FilterName[];
  chosen: string | undefined;
  onChoose: (dimension: string) => void;
  onDone: () => void;
}

function Panel({ names, chosen, onChoose, onDone }: PanelProps): ReactNode {
  const { traits } = useKnownNames();
  const dimensions = names.flatMap((name): DimensionName[] =>
    name === 'trait' ? traits.map((key) => `trait.${key}` as const) : [name],
  );
  const dimension = dimensions.find((name) => name === chosen) ?? dimensions[0];
  if (!dimension) return null;
  return (
    <>
      <div className="p-1.5">
        <SelectField
          name="dimension"
          label="Filter by"
          value={dimension}
          options={dimensions.map((name) => [name, optionTitle(name)])}
          onChange={({ target }) => onChoose(target.value)}
        />
      </div>
      <Values key={dimension} dimension={dimension} onDone={onDone} />
    </>
  );
}

function Values({ dimension, onDone }: { dimension: DimensionName; onDone: () => void }): ReactNode {
  const [search, setSearch] = useState('');
  const { filters } = useView();
  const { state } = useReport({
    metrics: FOUND_IN[plainDimension(dimension) as FilterName],
    by: [dimension],
    limit: VALUES_SEARCHED,
    unfiltered: true,
  });
  const chosenIn = (name: DimensionName): Label[] =>
    filters.find((filter) => filter.dimension === name)?.anyOf ?? [];
  const add = ({ dimension: name, label }: Choice): void => {
    changeView({ [name]: [...chosenIn(name), label].map((each) => each ?? '') });
    onDone();
  };
  const matches = searchFor(search);
  return (
    <>
      <div className="p-1.5">
        <input
          type="search"
          aria-label="Search values"
          placeholder="Search"
          className="control w-full"
          value={search}
          onChange={({ target }) => setSearch(target.value)}
        />
      </div>
      <StateBoundary state={state}>
        {({ rows, meta }) => {
          const found = choicesIn(rows, dimension).filter(
            (choice) =>
              matches(choice.label, choice.title) && !chosenIn(choice.dimension).includes(choice.label),
          );
          return (
            <>
              {found.slice(0, VALUES_SHOWN).map((choice) => (
                <button
                  key={JSON.stringify(choice)}
                  title={choice.title}
                  className={POPUP_ITEM}
                  onClick={() => add(choice)}
                >
                  <bdi className="truncate">{choice.title}</bdi>
                </button>
              ))}
              <p role="status" className="px-2.5 py-1 text-xs text-muted empty:hidden">
                {found.length === 0 && 'None in this period. '}
                {found.length > VALUES_SHOWN &&
                  `Search to see the other ${formatValue(found.length - VALUES_SHOWN)}. `}
                {meta.hasMore && `Only the commonest ${formatValue(rows.length)} are searched.`}
              </p>
            </>
          );
        }}
      </StateBoundary>
    </>
  );
}

/** A configuration is filtered key by key. */
function choicesIn(rows: Row[], dimension: DimensionName): Choice[] {
  const labels = rows.map((row) => row[dimension] as Label);
  if (dimension !== 'config')
    return labels.map((label) => ({ dimension, label, title: labelTitle(dimension, label) }));
  const pairs = labels.flatMap((label) => Object.entries(configOf(label)));
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()].map(([key, label]) => ({
    dimension: `config.${key}`,
    label,
    title: `${key}: ${label}`,
  }));
}
