import { duck, name, type Sql, union } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';

const MAX_NAMES = 100;

/** What a picker can offer though no report lists it. The most used come first. */
export interface KnownNames {
  traits: string[];
  /** Those that exposures name, whether or not they are recorded. */
  experiments: string[];
}

export async function readKnownNames(snapshot: Snapshot, debug: boolean): Promise<KnownNames> {
  async function mostUsed(column: string, rows: Sql): Promise<string[]> {
    const found = await snapshot.session.rows<{ text: string }>(duck`
      select ${name(column)} as text from ${rows} where debug = ${debug} group by text
      having sum(coalesce(count, 1)) > 0 order by sum(coalesce(count, 1)) desc, text limit ${MAX_NAMES}`);
    return found.map(({ text }) => text);
  }
  const exposures = (['events', 'closed'] as const).map(
    (table) => duck`select experiment, debug, count from ${snapshot.table(table, { types: ['exposure'] })}`,
  );
  return {
    traits: await mostUsed('name', snapshot.table('derived', { types: ['trait'] })),
    experiments: await mostUsed('experiment', union(exposures)),
  };
}
