import { and, eq } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { type PlacedRegion, tapMaps } from '@/db/schema/dashboard';
import { optionalLabel, requiredLabel } from '@/server/model/labels/text';

export type { PlacedRegion };

const MAX_REGIONS = 100;
const share = z.number().min(0).max(1);

export const tapMapKey = z.object({ kind: requiredLabel(), family: optionalLabel() });

export const tapMapInput = tapMapKey.extend({
  regions: z
    .array(z.object({ region: requiredLabel(), x: share, y: share, width: share, height: share }))
    .max(MAX_REGIONS),
});

/** Empty until the team has placed a region. */
export async function readTapMap(
  db: Db,
  appId: number,
  { kind, family = '' }: z.output<typeof tapMapKey>,
): Promise<PlacedRegion[]> {
  const [map] = await db
    .select()
    .from(tapMaps)
    .where(and(eq(tapMaps.appId, appId), eq(tapMaps.kind, kind), eq(tapMaps.family, family)));
  return map?.regions ?? [];
}

export async function saveTapMap(
  db: Db,
  appId: number,
  { kind, family = '', regions }: z.output<typeof tapMapInput>,
): Promise<void> {
  await db
    .insert(tapMaps)
    .values({ appId, kind, family, regions })
    .onConflictDoUpdate({ target: [tapMaps.appId, tapMaps.kind, tapMaps.family], set: { regions } });
}
