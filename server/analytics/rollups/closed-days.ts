// No rebuild can make closed days again, so their rollups are carried from one generation and layout to the next.
import type { Query } from '@/db/connect';
import type { Day } from '@/server/platform/time/days';
import { decodeGrain, encodeGrain } from './grain-codec';
import { addSegments, type AppGeneration, type Segment } from './segment-store';
import { type Facet, type Grain, GRAINS, olderFacets, streamOf } from './streams';

/** Notes what the grain numbers of closed days mean, for a later layout to find them by. */
export async function noteClosedGrains(sql: Query, appId: number): Promise<void> {
  await sql`update fold_states set closed_grains = ${JSON.stringify(GRAINS)} where app_id = ${appId}`;
}

/** Copies the days before `day` into the next generation. */
export async function carryClosedDays(sql: Query, target: AppGeneration, day: Day): Promise<void> {
  const { appId, generation } = target;
  const [row] = await sql<
    { grains: Grain[] }[]
  >`select closed_grains as grains from fold_states where app_id = ${appId}`;
  const stored = row?.grains ?? [];
  const pairs: Record<'heir' | 'grain', number>[] = [];
  for (const heir of GRAINS) {
    for (const source of sourcesOf(heir, stored)) {
      if (source.form === 'packed' && source.facets.join() !== heir.facets.join())
        await convert(sql, target, day, source, heir);
      else pairs.push({ heir: heir.id, grain: source.id });
    }
  }
  await sql`
    insert into segments (app_id, generation, debug, grain, day, cells, devices)
    select app_id, generation + 1, debug, heir, day, cells, devices
    from segments join json_to_recordset(${JSON.stringify(pairs)}::json) as pairs (heir int2, grain int2) using (grain)
    where app_id = ${appId} and generation = ${generation} and day >= 0 and day < ${day}`;
  await noteClosedGrains(sql, appId);
}

/**
 * A finer grain can stand in for a coarser one, unless it toggles: toggles cancel cell by cell. The packed and the
 * retired grains each have only some of the days, so they stand in together.
 */
function sourcesOf({ stream, facets, form }: Grain, stored: Grain[]): Grain[] {
  const ofStream = stored.filter((old) => old.stream === stream);
  const has = (old: Grain, wanted: Facet[]): boolean => wanted.every((facet) => old.facets.includes(facet));
  for (const wanted of [facets, olderFacets(facets)]) {
    const same = ofStream.find((old) => has(old, wanted) && old.facets.length === wanted.length);
    if (same) return [same];
  }
  if (form || streamOf(stream).devices === 'toggle') return [];
  const finer = (wanted: Grain['form']): Grain[] =>
    ofStream.filter((old) => old.form === wanted && has(old, facets)).slice(0, 1);
  return finer(undefined).length > 0 ? finer(undefined) : [...finer('packed'), ...finer('retired')];
}

/** Packed columns are found by their position, so a grain with other facets cannot take the bytes as they are. */
async function convert(
  sql: Query,
  { appId, generation }: AppGeneration,
  end: Day,
  source: Grain,
  heir: Grain,
): Promise<void> {
  const ofSource = sql`app_id = ${appId} and generation = ${generation} and grain = ${source.id}`;
  const days = await sql<
    { day: Day }[]
  >`select distinct day from segments where ${ofSource} and day < ${end}`;
  for (const { day } of days) {
    const old = await sql<
      Segment[]
    >`select debug, cells, devices from segments where ${ofSource} and day = ${day}`;
    const segments = old.flatMap((segment): Segment[] => {
      const encoded = encodeGrain([decodeGrain(segment, source)], heir);
      return encoded ? [{ debug: segment.debug, grain: heir.id, day, ...encoded }] : [];
    });
    await addSegments(sql, { appId, generation: generation + 1 }, segments);
  }
}
