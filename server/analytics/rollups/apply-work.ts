import type { Query } from '@/db/connect';
import { compactFragmented, type Written } from './compaction';
import { readBitmap, withBitmaps, writeBitmap } from './device-set';
import { foldEvents, type Work } from './fold-events';
import type { FoldState } from './fold-state';
import { addSegments, type Partition } from './segment-store';

/** Folds work into the generation that each partition belongs to. Returns whether it has queued more. */
export async function applyWork(
  sql: Query,
  appId: number,
  state: FoldState,
  work: Work,
  generationOf: (partition: Partition) => number,
): Promise<boolean> {
  const written = new Map<number, Written>();
  const { erased, hasMore } = await foldEvents(sql, appId, work, async (segments) => {
    for (const generation of new Set(segments.map(generationOf))) {
      const own = segments.filter((segment) => generationOf(segment) === generation);
      await addSegments(sql, { appId, generation }, own);
      const { grains, days } = written.get(generation) ?? { grains: new Set(), days: new Set() };
      for (const { grain, day } of own) {
        grains.add(grain);
        days.add(day);
      }
      written.set(generation, { grains, days });
    }
  });
  if (erased.length > 0) {
    state.erased = withBitmaps(() => Buffer.from(writeBitmap(readBitmap(state.erased).addMany(erased))));
    await sql`update fold_states set erased = ${state.erased} where app_id = ${appId}`;
  }
  for (const [generation, partitions] of written)
    await compactFragmented(sql, { appId, generation }, partitions, state.erased);
  return hasMore;
}
