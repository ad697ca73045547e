import { required } from '@/server/platform/required';
import type { Label } from '../rollups/cells';
import { MILLIONTHS, partsOf } from '../rollups/goal-values';
import { type Condition, Grouper, LEFT_OUT } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import type { Facet } from '../rollups/streams';
import { is, readStream, type InsightContext } from './context';

interface Sum {
  goals: number;
  value: number;
}

export interface Goals {
  rows: (Record<'kind' | 'region' | 'surface', Label> & Sum)[];
  /** The rows together. */
  totals: Sum;
  /** Every goal in the range, credited or not. */
  all: Sum;
  windowHours: number;
}

export async function goals(context: InsightContext): Promise<Goals> {
  const { goal, kind, windowHours, counted } = context;
  const every: Condition[] = [
    { facet: 'tapped', anyOf: [null, counted.includes('unsigned') ? 'any' : 'valid'] },
    ...(goal ? [is('name', goal)] : []),
  ];
  const inWindow: Condition = {
    facet: 'hours',
    derive: (hours) => String(hours !== null && Number(hours) <= windowHours),
    anyOf: ['true'],
  };
  const credited = [...every, inWindow, ...(kind ? [is('kind', kind)] : [])];

  const slices = await readStream(context, 'credits', context, every, [
    'hours',
    'kind',
    'region',
    'surface',
    'value',
  ]);
  const rows = sumsBy(slices, ['kind', 'region', 'surface'], credited)
    .map(({ labels: [kind = null, region = null, surface = null], ...sum }) => ({
      kind,
      region,
      surface,
      ...sum,
    }))
    .sort(
      (a, b) => b.goals - a.goals || b.value - a.value || (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1),
    );
  const total = (conditions: Condition[]): Sum => {
    const [{ goals = 0, value = 0 } = {}] = sumsBy(slices, [], conditions);
    return { goals, value };
  };
  return { rows, totals: total(credited), all: total(every), windowHours };
}

function sumsBy(slices: Slice[], facets: Facet[], conditions: Condition[]): (Sum & { labels: Label[] })[] {
  const grouper = new Grouper(facets.map((facet) => ({ facet })));
  const sums: Record<'goals' | 'units' | 'millionths', number>[] = [];
  for (const { cells } of slices) {
    const [counts, { values, codes }] = [
      required(cells.counts, 'counts'),
      required(cells.columns.value, 'values'),
    ];
    const parts = values.map((value) => partsOf(Number(value)));
    grouper.assign(cells, conditions).forEach((group, cell) => {
      if (group === LEFT_OUT) return;
      const [count, [units, millionths]] = [counts[cell] ?? 0, parts[codes[cell] ?? 0] ?? [0, 0]];
      const sum = (sums[group] ??= { goals: 0, units: 0, millionths: 0 });
      sum.goals += count;
      sum.units += count * units;
      sum.millionths += count * millionths;
    });
  }
  return sums.flatMap(({ goals, units, millionths }, group) =>
    goals > 0
      ? {
          labels: grouper.labelsOf(group),
          goals,
          value: Number((units + millionths / MILLIONTHS).toFixed(6)),
        }
      : [],
  );
}
