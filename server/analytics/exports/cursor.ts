// Ingest stamps each event with its app's newest epoch. A cursor names an epoch, and says that its holder has the
// events of all earlier ones.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Query } from '@/db/connect';
import { inTransaction, type Transactable } from '@/db/transaction';
import { EPOCH_LOCK } from '@/server/model/epochs';
import { invalid } from '@/server/platform/refusal';

const START = 'start';
const WAIT_MS = 5000;
const LONGEST_PAUSE_MS = 100;
/** No clock is so wrong, and a made-up cursor must not use up the numbers. */
const MAX_AHEAD_MS = 365 * 86_400_000;

export interface Epochs {
  /** Absent for all from the start, with the events that have no epoch. */
  from?: number;
  before: number;
}

/** Gives the cursor's epoch, or 0 for the start. */
export function readCursor(appId: number, text: string | undefined): number {
  if (text?.toLowerCase() === START) return 0;
  const [, app, epoch] = /^(\d{9})-([1-9]\d{12})$/.exec(text ?? '') ?? [];
  if (!epoch || Number(epoch) > Date.now() + MAX_AHEAD_MS)
    throw invalid('after', `after: must be ${START}, or the header Tessera-Cursor of an earlier export`);
  if (Number(app) !== appId) throw invalid('after', "after: is another app's cursor; keep one for each app");
  return Number(epoch);
}

export function cursorText(appId: number, epoch: number): string {
  return epoch === 0 ? START : `${appId}-${epoch}`;
}

/** The epochs since a cursor, which no event can join any more. Undefined if a commit to them is still under way. */
export async function closeEpochsSince(
  pool: Transactable,
  appId: number,
  cursor: number,
): Promise<Epochs | undefined> {
  const epochs = await inTransaction(pool, async (sql) => ({
    // If a restore or a failover lost the cursor's epoch, the events since then carry the one before it.
    from: await newestEpoch(sql, appId, cursor),
    before: await beginEpoch(sql, appId, cursor),
  }));
  if (!(await waitForCommits(pool))) return undefined;
  await pruneEpochs(pool, appId, epochs.before);
  return epochs;
}

async function newestEpoch(
  sql: Query,
  appId: number,
  atMost = Number.MAX_SAFE_INTEGER,
): Promise<number | undefined> {
  const [row] = await sql<{ epoch: string | null }[]>`
    select max(epoch) as epoch from export_epochs where app_id = ${appId} and epoch <= ${atMost}::int8`;
  return row?.epoch ? Number(row.epoch) : undefined;
}

/** An epoch that is still empty serves again, so polling adds no rows. */
async function beginEpoch(sql: Query, appId: number, cursor: number): Promise<number> {
  const current = await newestEpoch(sql, appId);
  if (current !== undefined && current >= cursor) {
    const used = await sql`
      select from events where app_id = ${appId} and epoch >= ${current}::int8 order by epoch limit 1`;
    if (used.length === 0) return current;
  }
  // Above a lost cursor too, or a second try with that cursor would start from here and skip what came before.
  const epoch = Math.max(Date.now(), (current ?? 0) + 1, cursor + 1);
  await sql`insert into export_epochs (app_id, epoch) values (${appId}, ${epoch}::int8) on conflict do nothing`;
  return epoch;
}

/** Watches those who hold the lock now. To queue for it would stall all ingest behind the slowest of them. */
async function waitForCommits(sql: Query): Promise<boolean> {
  const deadline = Date.now() + WAIT_MS;
  let awaited = await lockHolders(sql);
  for (let pause = 5; awaited.length > 0; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    if (Date.now() > deadline) return false;
    await sleep(pause);
    const holders = await lockHolders(sql);
    awaited = awaited.filter((holder) => holders.includes(holder));
  }
  return true;
}

async function lockHolders(sql: Query): Promise<string[]> {
  const rows = await sql<{ holder: string }[]>`
    select virtualtransaction as holder from pg_locks
    where locktype = 'advisory' and classid = 0 and objid = ${EPOCH_LOCK}::oid and objsubid = 1 and granted
      and database = (select oid from pg_database where datname = current_database())`;
  return rows.map(({ holder }) => holder);
}

/**
 * Drops the epochs that are older than any stored event's, except the first. A cursor that names one of them then
 * goes on from the first, which gives the same events.
 */
async function pruneEpochs(sql: Query, appId: number, before: number): Promise<void> {
  const [oldest] = await sql<{ first: string | null; used: string | null }[]>`
    select (select min(epoch) from export_epochs where app_id = ${appId}) as first,
      (select min(epoch) from events where app_id = ${appId} and epoch is not null) as used`;
  const [first, end] = [Number(oldest?.first ?? before), Math.min(Number(oldest?.used ?? before), before)];
  if (first < end)
    await sql`delete from export_epochs where app_id = ${appId} and epoch > ${first}::int8 and epoch < ${end}::int8`;
}
