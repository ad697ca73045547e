// Each fold adds small segments. Merging them keeps reports quick, without rewriting a busy day each time.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import { required } from '@/server/platform/required';
import { decodeCells, encodeCells } from './cells';
import { readBitmap, withBitmaps } from './device-set';
import { mergeCells } from './merge-cells';
import { addSegments, type Pile, type Segment, type Shelf } from './segment-store';
import { GRAINS, streamOf } from './streams';

const CROWDED = 8;
/** Bounds the time and memory of one round. What is left waits for the next. */
const BYTES_A_ROUND = 8_000_000;
/** A segment with this much label text is left as it is, so that invented labels cannot fill a thread's memory. */
const FULL_BYTES = 1_500_000;

interface Measured extends Pile {
  /** Largest first. */
  ids: string[];
  sizes: number[];
}

/** Merges the smaller segments in each crowded pile of these days. */
export async function compactCrowded(
  sql: Query,
  shelf: Shelf,
  days: number[],
  erased: Uint8Array | null,
): Promise<void> {
  const piles = await sql<Measured[]>`
    ${measure(sql, shelf)} and debug = any('{f,t}') and grain = any(${GRAINS.map(({ id }) => id)}::int2[]) and day = any(${days}::int[])
    group by debug, grain, day having count(*) >= ${CROWDED}
    order by count(*) desc`;
  await mergePiles(sql, shelf, piles.map(withoutGiants), erased);
}

/** Makes one segment of each pile that nothing was added to lately. Says whether every pile now is one. */
export async function compactQuiet(
  sql: Query,
  shelf: Shelf,
  quietSeconds: number,
  erased: Uint8Array | null,
): Promise<'done' | 'more' | 'later'> {
  const piles = await sql<
    (Measured & { idle: number })[]
  >`${measure(sql, shelf)} group by debug, grain, day having count(*) > 1`;
  const quiet = piles.filter(({ idle }) => idle >= quietSeconds);
  const merged = await mergePiles(sql, shelf, quiet, erased);
  return merged === piles.length ? 'done' : merged < quiet.length ? 'more' : 'later';
}

function measure(sql: Query, { appId, generation }: Shelf): Fragment {
  return sql`
    select debug, grain, day, array_agg(id order by size desc, id) as ids, array_agg(size order by size desc, id) as sizes,
      date_part('epoch', clock_timestamp() - max(created_at)) as idle
    from segments, lateral (select octet_length(cells) + coalesce(octet_length(devices), 0) as size) as measured
    where app_id = ${appId} and generation = ${generation} and octet_length(cells) < ${FULL_BYTES}`;
}

const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);

/** Leaves out a segment that outweighs all the smaller ones, so each byte is rewritten only a few times. */
function withoutGiants(pile: Measured): Measured {
  let giants = 0;
  while (giants < pile.sizes.length - 2 && (pile.sizes[giants] ?? 0) > sum(pile.sizes.slice(giants + 1)) / 2)
    giants++;
  return { ...pile, ids: pile.ids.slice(giants), sizes: pile.sizes.slice(giants) };
}

/** Returns how many of the piles there was room for. */
async function mergePiles(
  sql: Query,
  shelf: Shelf,
  piles: Measured[],
  erasedBytes: Uint8Array | null,
): Promise<number> {
  let bytes = 0;
  const chosen = piles.filter(({ sizes }) => bytes < BYTES_A_ROUND && (bytes += sum(sizes)));
  if (chosen.length === 0) return 0;

  const keys = chosen.flatMap(({ debug, grain, day, ids }, pile) =>
    ids.map((id) => ({ pile, debug, grain, day, id })),
  );
  const taken = await sql<(Segment & { pile: number })[]>`
    delete from segments as s
    using json_to_recordset(${JSON.stringify(keys)}::json) as k (pile int, debug bool, grain int2, day int, id uuid)
    where s.app_id = ${shelf.appId} and s.generation = ${shelf.generation}
      and s.debug = k.debug and s.grain = k.grain and s.day = k.day and s.id = k.id
    returning k.pile, s.cells, s.devices`;
  const parts = chosen.map((): Segment[] => []);
  for (const segment of taken) parts[segment.pile]?.push(segment);

  const merged = withBitmaps(() => {
    const erased = erasedBytes ? readBitmap(erasedBytes) : undefined;
    return chosen.flatMap(({ debug, grain, day }, pile): Segment[] => {
      const { stream, facets } = required(GRAINS[grain], 'a grain');
      const cells = withBitmaps(() =>
        mergeCells((parts[pile] ?? []).map(decodeCells), streamOf(stream), facets, { erased }),
      );
      return cells.size > 0 ? [{ debug, grain, day, ...encodeCells(cells) }] : [];
    });
  });
  await addSegments(sql, shelf, merged);
  return chosen.length;
}
