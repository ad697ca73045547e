import { and, asc, eq, not, type SQL, sql } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { savedViews } from '@/db/schema/dashboard';
import { requiredLabel } from '@/server/model/labels/text';
import { Refusal } from '@/server/platform/refusal';

const MAX_VIEWS = 100;
const MAX_QUERY_LENGTH = 8000;

export const savedViewInput = z.object({
  page: z.enum(['explore', 'funnel']).default('explore'),
  name: requiredLabel(),
  query: z
    .string()
    .max(MAX_QUERY_LENGTH, `is longer than ${MAX_QUERY_LENGTH} characters; use fewer filters`)
    .regex(/^[!-~]*$/, 'must be the query of an address'),
});

export type SavedView = z.output<typeof savedViewInput>;

type Key = Pick<SavedView, 'page' | 'name'>;

const isView = ({ page, name }: Key): SQL =>
  sql`(${eq(savedViews.page, page)} and ${eq(savedViews.name, name)})`;

export function listViews(db: Db, appId: number): Promise<SavedView[]> {
  const { page, name, query } = savedViews;
  return db
    .select({ page, name, query })
    .from(savedViews)
    .where(eq(savedViews.appId, appId))
    .orderBy(asc(name));
}

/** Replaces the page's view of that name, if there is one. */
export async function saveView(db: Db, appId: number, view: SavedView): Promise<void> {
  const { page, name, query } = view;
  if ((await db.$count(savedViews, and(eq(savedViews.appId, appId), not(isView(view))))) >= MAX_VIEWS)
    throw new Refusal('conflict', `An app has at most ${MAX_VIEWS} saved views. Delete one first.`);
  await db
    .insert(savedViews)
    .values({ appId, page, name, query })
    .onConflictDoUpdate({ target: [savedViews.appId, savedViews.page, savedViews.name], set: { query } });
}

export async function deleteView(db: Db, appId: number, view: Key): Promise<void> {
  await db.delete(savedViews).where(and(eq(savedViews.appId, appId), isView(view)));
}
