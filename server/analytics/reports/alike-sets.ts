// Many label sets differ only in labels that a report does not use. Grouped as one, they leave Postgres as few rows.
import type { Fragment } from 'postgres';
import { readLabelSets } from '@/server/model/read-label-sets';
import type { Facet, Facets } from '../rollups/streams';
import type { Scope } from './stream-request';

/** Past these, a flood of labels is grouped set by set, which is slower and needs no memory. */
const MAX_SETS = 100_000;
const MAX_CHARACTERS = 4_000_000;
const SETS_A_FETCH = 5000;

/**
 * For each wanted event, the number of one set that agrees with its own in these facets.
 * It comes in an object, since a fragment that is awaited runs. `sql` must see one snapshot.
 */
export async function alikeSet(
  { sql, appId }: Scope,
  name: 'labels' | 'device_labels',
  facets: Facet[],
  isWanted: () => Fragment,
): Promise<{ number: Fragment }> {
  const rows = await sql<{ number: number }[]>`
    select distinct ${sql(name)} as number from events where ${isWanted()} limit ${MAX_SETS + 1}`;
  if (rows.length === 0 || rows.length > MAX_SETS) return { number: sql`${sql(name)}` };

  const numbers = rows.map(({ number }) => number).sort((a, b) => a - b);
  const firstWith = new Map<string, number>();
  const alike: number[] = [];
  let room = MAX_CHARACTERS;
  for (let start = 0; start < numbers.length; start += SETS_A_FETCH) {
    const batch = numbers.slice(start, start + SETS_A_FETCH);
    const labelsOf = await readLabelSets(sql, appId, batch);
    for (const number of batch) {
      const labels: Facets = labelsOf(number);
      const used = JSON.stringify(facets.map((facet) => labels[facet]));
      if (!firstWith.has(used) && (room -= used.length) > 0) firstWith.set(used, number);
      alike.push(firstWith.get(used) ?? number);
    }
  }
  // A binary search, where a join could be planned as a loop over both sides.
  return { number: sql`(${alike}::int[])[width_bucket(${sql(name)}, ${numbers}::int[])]` };
}
