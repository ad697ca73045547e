// Each flush adds small parts. Merging those of like size keeps reports quick, and rewrites a row only a few times.
import { groupBy } from '@/server/platform/group-by';
import { duck } from '../duckdb/sql';
import { type Part, TABLES } from '../tables';
import { type Outcome, type Target, withParts } from './lock';
import { forgetEvents } from './remove';
import { PART_BYTES, ROWS_BY_TYPE, summed, type Writer } from './writer';

const MAX_WEIGHT = 50_000_000;
const MAX_ROWS = 1_000_000;
/** Parts with fewer rows cost about the same to rewrite. */
const SMALL_ROWS = 5000;
/** While events keep coming, a merge waits for this many parts. */
const USUAL_PARTS = 6;
/** Past this share of negative rows, all parts of a type are merged so that they cancel. */
const MAX_RETRACTED = 0.2;

const sum = (parts: Part[], size: 'rows' | 'bytes' | 'weight' | 'retractions'): number =>
  parts.reduce((total, part) => total + part[size], 0);

/** The parts to merge next, or none. `isThorough` also merges as few as two. */
export function nextMerge(all: Part[], isThorough: boolean, share = 1): Part[] {
  for (const parts of groupBy(all, ({ table, type }) => `${table} ${type}`).values()) {
    if (parts.length > 1 && sum(parts, 'retractions') > ROWS_BY_TYPE + MAX_RETRACTED * sum(parts, 'rows'))
      if (parts[0]?.type && new Set(parts.map(({ epoch }) => epoch)).size > 1) return parts;
    const chosen: Part[] = [];
    for (const part of parts.toSorted((a, b) => a.rows - b.rows)) {
      const together = [...chosen, part];
      const fits =
        sum(together, 'bytes') <= share * PART_BYTES &&
        sum(together, 'weight') <= share * MAX_WEIGHT &&
        sum(together, 'rows') <= share * MAX_ROWS;
      const isAlike =
        chosen.length === 0 || part.rows <= SMALL_ROWS + (isThorough ? 4 : 1.5) * sum(chosen, 'rows');
      if (fits && isAlike) chosen.push(part);
      else if (chosen.length >= 2 && (isThorough || !fits || chosen.length >= USUAL_PARTS)) return chosen;
      else chosen.splice(0, chosen.length, part);
    }
    if (chosen.length >= (isThorough ? 2 : USUAL_PARTS)) return chosen;
  }
  return [];
}

export function mergeSome(target: Target, isThorough: boolean): Promise<Outcome> {
  return withParts(target, ({ parts, share }) => nextMerge(parts, isThorough, share), merge);
}

async function merge(writer: Writer, parts: Part[]): Promise<void> {
  const [first] = parts;
  if (!first) return;
  const { table, type } = first;
  const isMixed = type === null && 'type' in TABLES[table] && sum(parts, 'rows') >= ROWS_BY_TYPE;
  const all = writer.rowsOf(
    table,
    parts.toSorted((a, b) => (a.first ?? 0) - (b.first ?? 0)),
  );
  if (table === 'derived' || table === 'closed') {
    const rows = summed(table, duck`from ${all}`);
    await (isMixed ? writer.addByType(table, rows) : writer.add(table, rows, type));
  } else {
    if (table === 'events') await forgetEvents(writer, parts);
    const types = isMixed
      ? await writer.session.rows<{ type: string }>(duck`select distinct type from ${all}`)
      : [{ type }];
    // Each part is in order and most follow each other, which is enough. A sort would spill, and double the time.
    for (const { type: own } of types)
      await writer.add(table, duck`from ${all} where ${isMixed ? duck`type = ${own}` : true}`, own, {
        isSorted: true,
      });
  }
  await writer.remove(parts);
}
