import { and, asc, desc, eq, isNotNull, isNull, sql } from 'drizzle-orm';
import type { z } from 'zod';
import { type Db, isUniqueViolation } from '@/db/connect';
import { experiments } from '@/db/schema/experiments';
import { DEFAULT_DAYS } from '@/server/analytics/insights/follow-up';
import { UUID } from '@/server/model/ids';
import { invalid, Refusal } from '@/server/platform/refusal';
import type { experimentChanges, newExperimentInput } from './experiment-input';

const MAX_EXPERIMENTS = 200;

type Row = typeof experiments.$inferSelect;

export interface ExperimentView extends Pick<
  Row,
  'id' | 'name' | 'kind' | 'arms' | 'weights' | 'days' | 'goal' | 'shipped'
> {
  startedAt: string;
  stoppedAt: string | null;
  keptAt: string | null;
}

export function viewOf(row: Row | undefined): ExperimentView {
  if (!row) throw noSuchExperiment();
  const { id, name, kind, arms, weights, days, goal, startedAt, stoppedAt, keptAt, shipped } = row;
  return {
    id,
    name,
    kind,
    arms,
    weights,
    days,
    goal,
    startedAt: startedAt.toISOString(),
    stoppedAt: stoppedAt?.toISOString() ?? null,
    keptAt: keptAt?.toISOString() ?? null,
    shipped,
  };
}

const noSuchExperiment = (): Refusal => new Refusal('not_found', 'This app has no experiment with that id.');

function refuseNamesake(error: unknown): never {
  if (!isUniqueViolation(error)) throw error;
  throw new Refusal(
    'conflict',
    'name: another experiment of this name is running or shipped, and phones could not tell the two apart',
    { field: 'name' },
  );
}

export async function createExperiment(
  db: Db,
  appId: number,
  fields: z.output<typeof newExperimentInput>,
  startedAt = new Date(),
): Promise<ExperimentView> {
  if ((await db.$count(experiments, eq(experiments.appId, appId))) >= MAX_EXPERIMENTS)
    throw new Refusal('conflict', `An app has at most ${MAX_EXPERIMENTS} experiments. Delete an old one.`);
  const { name, kind, arms, weights, goal } = fields;
  if (weights && weights.length !== arms.length)
    throw invalid('weights', `weights: must be ${arms.length} numbers, one for each arm`);
  if (kind && fields.days)
    throw invalid('days', 'days: is for a randomised test of users; leave out either this or kind');
  const days = kind ? null : (fields.days ?? DEFAULT_DAYS.other);
  const [row] = await db
    .insert(experiments)
    .values({ appId, name, kind, arms, weights, days, goal, startedAt })
    .returning()
    .catch(refuseNamesake);
  return viewOf(row);
}

/** Newest first. */
export async function listExperiments(db: Db, appId: number): Promise<ExperimentView[]> {
  const rows = await db
    .select()
    .from(experiments)
    .where(eq(experiments.appId, appId))
    .orderBy(desc(experiments.startedAt), asc(experiments.name));
  return rows.map(viewOf);
}

export async function getExperiment(db: Db, appId: number, id: string): Promise<Row> {
  if (!UUID.test(id)) throw noSuchExperiment();
  const [row] = await db
    .select()
    .from(experiments)
    .where(and(eq(experiments.appId, appId), eq(experiments.id, id)));
  if (!row) throw noSuchExperiment();
  return row;
}

/** The end is fixed by the first stop, so a repeat changes nothing. */
export async function updateExperiment(
  db: Db,
  appId: number,
  id: string,
  { stop, ship }: z.output<typeof experimentChanges>,
): Promise<ExperimentView> {
  const { arms } = await getExperiment(db, appId, id);
  if (!stop && ship === undefined) throw invalid('stop', 'Send {"stop": true}, or {"ship": "ARM"}.');
  if (ship != null && !arms.includes(ship)) throw invalid('ship', `ship: must be one of ${arms.join(', ')}`);
  const end = sql`coalesce(${experiments.stoppedAt}, ${new Date().toISOString()}::text::timestamptz)`;
  const [row] = await db
    .update(experiments)
    .set({ shipped: ship, stoppedAt: stop || ship ? end : undefined })
    .where(eq(experiments.id, id))
    .returning()
    .catch(refuseNamesake);
  return viewOf(row);
}

/** Call it with the app's old setting when that changes, so that stopped experiments go on counting the same taps. */
export async function keepSignatureRule(db: Db, appId: number, requireSignatures: boolean): Promise<void> {
  await db
    .update(experiments)
    .set({ requireSignatures })
    .where(
      and(
        eq(experiments.appId, appId),
        isNotNull(experiments.stoppedAt),
        isNull(experiments.requireSignatures),
      ),
    );
}

export async function deleteExperiment(db: Db, appId: number, id: string): Promise<ExperimentView> {
  const experiment = await getExperiment(db, appId, id);
  if (experiment.shipped !== null)
    throw new Refusal(
      'conflict',
      'Without this experiment, phones would go back to its split. Take its shipped arm back first.',
    );
  await db.delete(experiments).where(eq(experiments.id, id));
  return viewOf(experiment);
}

/** By the experiment's name. */
export async function shippedArms(db: Db, appId: number): Promise<Record<string, string>> {
  const rows = await db
    .select({ name: experiments.name, arm: sql<string>`${experiments.shipped}` })
    .from(experiments)
    .where(and(eq(experiments.appId, appId), isNotNull(experiments.shipped)))
    .orderBy(asc(experiments.name));
  return Object.fromEntries(rows.map(({ name, arm }) => [name, arm]));
}
