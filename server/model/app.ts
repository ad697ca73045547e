import { asc, eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { isAnyOf } from '@/db/is-any-of';
import { apps } from '@/db/schema/apps';
import { Refusal } from '@/server/platform/refusal';

export type App = typeof apps.$inferSelect;

export interface AppView extends Omit<App, 'id' | 'createdAt'> {
  id: string;
  createdAt: string;
}

export function viewApp(app: App): AppView {
  return { ...app, id: String(app.id), createdAt: app.createdAt.toISOString() };
}

const APP_ID = /^[1-9]\d{8}$/;

/** Takes the id as a number, or as any text that a caller sent. */
export async function findApp(db: Db, id: number | string): Promise<App | undefined> {
  if (!APP_ID.test(String(id))) return undefined;
  const [app] = await db
    .select()
    .from(apps)
    .where(eq(apps.id, Number(id)));
  return app;
}

export function findApps(db: Db, ids: number[]): Promise<App[]> {
  return db.select().from(apps).where(isAnyOf(apps.id, ids));
}

/** As `findApp` for each of the ids, in one statement. */
export async function findEachApp(db: Db, ids: string[]): Promise<(App | undefined)[]> {
  const found = await findApps(db, ids.filter((id) => APP_ID.test(id)).map(Number));
  const byId = new Map(found.map((app) => [String(app.id), app]));
  return ids.map((id) => byId.get(id));
}

export function listApps(db: Db, teamId: string): Promise<App[]> {
  return db.select().from(apps).where(eq(apps.teamId, teamId)).orderBy(asc(apps.createdAt));
}

/** The same for an app that does not exist and for another team's. */
export function noSuchApp(): Refusal {
  return new Refusal('not_found', 'Your team has no app with that id. Check the id and the key.');
}
