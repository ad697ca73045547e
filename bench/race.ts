// Tessera beside plain DuckDB, which must give the same answer.
import assert from 'node:assert';
import type { Report, Row } from '@/server/analytics/reports/report';
import type { PlainFile } from './baselines/plain-file';
import { plainStatements, type Question } from './baselines/plain-reports';
import type { Client } from './client';
import { duration, progress, quantile, timed, withoutDates } from './table';

const RUNS = 5;
const SHOWN_DIFFERENCES = 5;

/** The median of a few runs, after one that warms up. Tessera caches no results. */
export async function medianTime<T>(work: () => Promise<T>, runs = RUNS): Promise<{ ms: number; value: T }> {
  const value = await work();
  const times: number[] = [];
  while (times.length < runs) times.push((await timed(work)).ms);
  return { ms: quantile(times, 0.5), value };
}

export interface Race {
  ours: number;
  plain: number;
}

export async function race(client: Client, file: PlainFile, query: string, path = '/report'): Promise<Race> {
  const question = questionOf(query);
  const ours = await medianTime(() => client.json<Report>(`${path}?${query}`));
  const plain = await medianTime(async () => {
    const answers: Row[][] = [];
    for (const statement of plainStatements(question)) answers.push(await file.rows<Row>(statement));
    return answers.flat();
  });
  const times = [ours, plain].map(({ ms }) => duration(ms).padStart(7));
  progress(`${times.join(' beside ')}  ${withoutDates(query)}`);

  const { rows, totals, meta } = ours.value;
  for (let offset = meta.nextOffset; offset !== null;) {
    const page = await client.json<Report>(`${path}?${query.replace(/&limit=\d+/, '')}&offset=${offset}`);
    rows.push(...page.rows);
    offset = page.meta.nextOffset;
  }
  assertSame(
    query,
    numbersOf([...rows, { ...totals, total: 1 }], question),
    numbersOf(plain.value, question),
  );
  return { ours: ours.ms, plain: plain.ms };
}

function questionOf(query: string): Question {
  const { metrics = '', by, from = '', to = '', ...others } = Object.fromEntries(new URLSearchParams(query));
  const filters = Object.entries(others).filter(([name]) => name !== 'limit');
  return { metrics: metrics.split(','), by: by?.split(',') ?? [], from, to, filters };
}

type Numbers = Map<string, Row[string]>;

/** Zeros are left out, since only one side may have a row for them. */
function numbersOf(rows: Row[], { metrics, by }: Question): Numbers {
  const numbers: Numbers = new Map();
  for (const row of rows)
    for (const metric of metrics)
      if (row[metric])
        numbers.set(JSON.stringify([metric, ...(row.total ? [] : by.map((name) => row[name]))]), row[metric]);
  return numbers;
}

function assertSame(query: string, ours: Numbers, plain: Numbers): void {
  assert(plain.size > 0, `${query} counts nothing.`);
  const differences = [...new Set([...ours.keys(), ...plain.keys()])]
    .filter((key) => ours.get(key) !== plain.get(key))
    .map((key) => `${key} is ${ours.get(key)} in Tessera, and ${plain.get(key)} in plain DuckDB`);
  assert(
    differences.length === 0,
    [`${differences.length} numbers of ${query} differ.`, ...differences.slice(0, SHOWN_DIFFERENCES)].join(
      '\n',
    ),
  );
}
