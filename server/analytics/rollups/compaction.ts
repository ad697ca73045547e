// Each fold adds small segments. Merging them keeps reports quick, without rewriting a busy day each time.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import { required } from '@/server/platform/required';
import { readBitmap, withBitmaps } from './device-set';
import { decodeGrain, encodeGrain } from './grain-codec';
import { addSegments, type Partition, type Segment, type AppGeneration } from './segment-store';
import { GRAINS } from './streams';

const FRAGMENTED = 8;
/** Bounds the time and memory of one round. What is left waits for the next. */
const BYTES_A_ROUND = 8_000_000;
/** A segment with this much label text is left as it is, so that invented labels cannot fill a thread's memory. */
const FULL_BYTES = 1_500_000;

interface Measured extends Partition {
  /** Largest first. */
  ids: string[];
  sizes: number[];
}

export interface Written {
  grains: Set<number>;
  days: Set<number>;
}

/** Merges the smaller segments in each fragmented partition of these grains and days. */
export async function compactFragmented(
  sql: Query,
  target: AppGeneration,
  { grains, days }: Written,
  erased: Uint8Array | null,
): Promise<void> {
  const partitions = await sql<Measured[]>`
    ${measure(sql, target)} and debug = any('{f,t}') and grain = any(${[...grains]}::int2[]) and day = any(${[...days]}::int[])
    group by debug, grain, day having count(*) >= ${FRAGMENTED}
    order by count(*) desc`;
  await mergePartitions(sql, target, partitions.map(withoutLargest), erased);
}

/** Makes one segment of each partition that nothing was added to lately. Says whether every partition now is one. */
export async function compactIdle(
  sql: Query,
  target: AppGeneration,
  quietSeconds: number,
  erased: Uint8Array | null,
): Promise<'done' | 'more' | 'later'> {
  const partitions = await sql<
    (Measured & { idle: number })[]
  >`${measure(sql, target)} group by debug, grain, day having count(*) > 1`;
  const quiet = partitions.filter(({ idle }) => idle >= quietSeconds);
  const merged = await mergePartitions(sql, target, quiet, erased);
  return merged === partitions.length ? 'done' : merged < quiet.length ? 'more' : 'later';
}

function measure(sql: Query, { appId, generation }: AppGeneration): Fragment {
  return sql`
    select debug, grain, day, array_agg(id order by size desc, id) as ids, array_agg(size order by size desc, id) as sizes,
      date_part('epoch', clock_timestamp() - max(created_at)) as idle
    from segments, lateral (select octet_length(cells) + coalesce(octet_length(devices), 0) as size) as measured
    where app_id = ${appId} and generation = ${generation} and octet_length(cells) < ${FULL_BYTES}`;
}

const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);

/** Leaves out a segment that outweighs all the smaller ones, so each byte is rewritten only a few times. */
function withoutLargest(partition: Measured): Measured {
  let largest = 0;
  while (
    largest < partition.sizes.length - 2 &&
    (partition.sizes[largest] ?? 0) > sum(partition.sizes.slice(largest + 1)) / 2
  )
    largest++;
  return { ...partition, ids: partition.ids.slice(largest), sizes: partition.sizes.slice(largest) };
}

/** Returns how many of the partitions there was room for. */
async function mergePartitions(
  sql: Query,
  target: AppGeneration,
  partitions: Measured[],
  erasedBytes: Uint8Array | null,
): Promise<number> {
  let bytes = 0;
  const chosen = partitions.filter(({ sizes }) => bytes < BYTES_A_ROUND && (bytes += sum(sizes)));
  if (chosen.length === 0) return 0;

  const keys = chosen.flatMap(({ debug, grain, day, ids }, partition) =>
    ids.map((id) => ({ partition, debug, grain, day, id })),
  );
  const taken = await sql<(Segment & { partition: number })[]>`
    delete from segments as s
    using json_to_recordset(${JSON.stringify(keys)}::json) as k (partition int, debug bool, grain int2, day int, id uuid)
    where s.app_id = ${target.appId} and s.generation = ${target.generation}
      and s.debug = k.debug and s.grain = k.grain and s.day = k.day and s.id = k.id
    returning k.partition, s.cells, s.devices`;
  const parts = chosen.map((): Segment[] => []);
  for (const segment of taken) parts[segment.partition]?.push(segment);

  const merged = withBitmaps(() => {
    const erased = erasedBytes ? readBitmap(erasedBytes) : undefined;
    return chosen.flatMap(({ debug, grain: id, day }, partition): Segment[] => {
      const grain = required(GRAINS[id], 'a grain');
      const tables = (parts[partition] ?? []).map((segment) => decodeGrain(segment, grain));
      const encoded = encodeGrain(tables, grain, erased);
      return encoded ? [{ debug, grain: id, day, ...encoded }] : [];
    });
  });
  await addSegments(sql, target, merged);
  return chosen.length;
}
