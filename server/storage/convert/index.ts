// Converts the data of releases 0.1.0 and 0.2.0, once. A migration has given their tables names that begin with `old_`,
// so that a server of those releases can no longer write to them. New events wait in the queue until this is done.
import { OLD_TABLES } from '@/db/citus/distribute';
import type { Query } from '@/db/connect';
import { log } from '@/server/platform/log';
import { IDS_KEPT_MS } from '../ids';
import { nextEpoch } from '../state';
import type { Converter } from '../storage';
import { dropExpired } from '../write/close-days';
import { noteUsage } from '../write/flush';
import { deleteSome } from '../write/purge';
import type { Writer } from '../write/writer';
import { checkConversion } from './check';
import { convertClosedDays, convertLists } from './closed-days';
import { countOldEvents } from './count-old';
import { convertDevices, convertEvents } from './events';
import { type Conversion, conversionOf, readOldState } from './progress';

/** The first layout of the rollups that counted opens. */
const OPENS_LAYOUT = 5;
const LOG_EVERY_EVENTS = 1_000_000;

/** Each says whether it has finished. */
const STEPS: Record<NonNullable<Conversion['step']>, (writer: Writer) => Promise<boolean>> = {
  devices: convertDevices,
  events: convertEvents,
  closed: convertClosedDays,
  lists: (writer) => convertLists(writer).then(() => true),
  check: (writer) => checkConversion(writer).then(() => true),
  delete: deleteOld,
};
const ORDER = Object.keys(STEPS) as (keyof typeof STEPS)[];

export const converter: Converter = {
  async convertSome(writer) {
    const conversion = conversionOf(writer);
    const { step, done } = conversion;
    if (!step) return begin(writer);
    const isFinished = await STEPS[step](writer);
    if (Math.floor(conversion.done / LOG_EVERY_EVENTS) > Math.floor(done / LOG_EVERY_EVENTS))
      log.info(`Converted ${conversion.done} of ${conversion.total} events of app ${writer.app.id}.`);
    if (!isFinished) return;
    Object.assign(conversion, { step: ORDER[ORDER.indexOf(step) + 1], after: undefined });
    if (!conversion.step) await end(writer);
  },

  async findIds(sql, appId, ids) {
    const rows = await sql<
      { id: string }[]
    >`select id from old_events where app_id = ${appId} and id = any(${ids}::uuid[])`;
    return rows.map(({ id }) => id);
  },
};

async function begin(writer: Writer): Promise<void> {
  const { session, app, state } = writer;
  const { sql } = session;
  const [old] = await sql<Record<'devices' | 'epoch' | 'queued' | 'simulated', number>[]>`
    select
      greatest(
        (select max(number) from old_devices where app_id = ${app.id}), (select max(device) from old_events where app_id = ${app.id}), -1
      ) + 1 as devices,
      (select coalesce(max(epoch), 0) from old_export_epochs where app_id = ${app.id})::float8 as epoch,
      coalesce(sum(size), 0)::int as queued, coalesce(sum(simulated), 0)::int as simulated
    from old_fold_queue where app_id = ${app.id} and events is not null`;
  const events = [...(await countOldEvents(sql, app.id)).values()].reduce(
    (sum, type) => sum + type.events,
    0,
  );
  const { devices = 0, epoch = 0, queued = 0, simulated = 0 } = old ?? {};
  if (queued > 0) await noteUsage(sql, app.id, queued, simulated);
  if (state.horizon && (await readOldState(sql, app.id)).layout < OPENS_LAYOUT)
    state.horizon.opensFrom = state.horizon.day;
  Object.assign(state, { devices, epoch: nextEpoch({ epoch }), idsBefore: Date.now() - IDS_KEPT_MS });
  Object.assign(conversionOf(writer), { step: ORDER[0], total: events, epoch: state.epoch });
  log.info(`Converting the ${events} events of app ${app.id}.`);
}

/** The last app empties the tables whole, which also gives their disk back. */
async function deleteOld({ session: { sql }, app }: Writer): Promise<boolean> {
  if (await hasOtherApps(sql, app.id)) return deleteSome(sql, app.id, OLD_TABLES);
  await sql`truncate ${sql([...OLD_TABLES])}`;
  return true;
}

async function hasOtherApps(sql: Query, appId: number): Promise<boolean> {
  return (await sql`select from old_fold_states where app_id <> ${appId} limit 1`).length > 0;
}

async function end(writer: Writer): Promise<void> {
  const { state, app } = writer;
  // The old release may have been in the middle of that.
  if (state.horizon) await dropExpired(writer, state.horizon);
  Object.assign(state, { conversion: null, rebuild: true, tidyAt: 0 });
  log.info(`Converted app ${app.id}.`);
}
