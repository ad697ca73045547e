// Turns devices and label sets into the small numbers that event rows hold. No number is kept beyond its transaction:
// after a failover or a restore it may mean something else, and an erasure must give an id a new one at once.
import { hash } from 'node:crypto';
import type { TransactionSql } from 'postgres';
import { EPOCH_LOCK } from '@/server/model/epochs';
import { Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { plainArray } from './plain-array';

export interface Numbered {
  appId: number;
  /** Unknown until `Numbering.assign` has run. */
  number: number;
}

interface WantedSet extends Numbered {
  json: string;
  hash: string;
}

interface WantedDevice extends Numbered {
  id: string;
  debug: boolean;
}

interface Found {
  sets: (number | null)[];
  devices: (number | null)[];
  /** For each app: whether it exists, and its export epoch. */
  apps: [boolean, number | null][];
}

const UNKNOWN = -1;

/** Gathers what one commit needs numbers for, in any number of apps, and finds or adds them all at once. */
export class Numbering {
  /** Each app's newest export epoch, once `assign` has run. */
  readonly epochs = new Map<number, number | null>();
  private readonly sets = new Map<number, Map<string, WantedSet>>();
  private readonly devices = new Map<string, WantedDevice>();

  /** On Citus, the apps must share a shard. */
  constructor(private readonly mayBeSharded: boolean) {}

  /** Takes the set as JSON. */
  labelSet(appId: number, json: string): Numbered {
    let ofApp = this.sets.get(appId);
    if (!ofApp) this.sets.set(appId, (ofApp = new Map<string, WantedSet>()));
    let set = ofApp.get(json);
    if (!set)
      ofApp.set(json, (set = { appId, json, hash: hash('sha256', json).slice(0, 32), number: UNKNOWN }));
    return set;
  }

  device(appId: number, id: string, debug: boolean): Numbered {
    const key = `${appId} ${debug} ${id}`;
    let device = this.devices.get(key);
    if (!device) this.devices.set(key, (device = { appId, id, debug, number: UNKNOWN }));
    return device;
  }

  /** Call it in the transaction that uses the numbers. */
  async assign(sql: TransactionSql): Promise<void> {
    let sets = [...this.sets.values()].flatMap((ofApp) => [...ofApp.values()]);
    let devices = [...this.devices.values()];
    // What another commit adds meanwhile is found on the next pass.
    do {
      await this.find(sql, sets, devices);
      [sets, devices] = [sets.filter(isUnknown), devices.filter(isUnknown)];
    } while (sets.length + devices.length > 0 && !(await add(sql, sets, devices)));
  }

  private async find(sql: TransactionSql, sets: WantedSet[], devices: WantedDevice[]): Promise<void> {
    const appIds = [...this.sets.keys()];
    // This tells Citus which shard to ask, and would only slow plain Postgres.
    const inShard = this.mayBeSharded ? sql`and app_id = any(${plainArray(appIds)}::int[])` : sql``;
    const [, [row]] = await sql.batch([
      sql`select pg_advisory_xact_lock_shared(${EPOCH_LOCK})`,
      sql<Found[]>`
        select
          array_to_json(array(
            select (select number from label_sets where app_id = app and hash = wanted ${inShard})
            from unnest(${appIdsOf(sets)}::int[], ${plainArray(sets.map((set) => set.hash))}::uuid[]) as sent (app, wanted)
          )) as sets,
          array_to_json(array(
            select (select number from devices where app_id = app and external_id = id and debug = is_debug ${inShard})
            from unnest(
              ${appIdsOf(devices)}::int[], ${devices.map(({ id }) => id)}::text[], ${plainArray(devices.map(({ debug }) => debug))}::bool[]
            ) as sent (app, id, is_debug)
          )) as devices,
          array_to_json(array(
            select json_build_array(
              (select true from fold_states where app_id = app ${inShard}) is not null,
              (select max(epoch) from export_epochs where app_id = app ${inShard})
            )
            from unnest(${plainArray(appIds)}::int[]) as sent (app)
          )) as apps`,
    ]);
    const found = required(row, 'a row');
    sets.forEach((set, index) => (set.number = found.sets[index] ?? UNKNOWN));
    devices.forEach((device, index) => (device.number = found.devices[index] ?? UNKNOWN));
    appIds.forEach((appId, index) => {
      const [exists, epoch = null] = found.apps[index] ?? [];
      // Its key is remembered for a moment, also when a restore has taken the app away.
      if (!exists)
        throw new Refusal('unavailable', 'This app is no longer in the database.', { retryAfter: 5 });
      this.epochs.set(appId, epoch);
    });
  }
}

const isUnknown = ({ number }: Numbered): boolean => number === UNKNOWN;
const appIdsOf = (items: Numbered[]): string => plainArray(items.map(({ appId }) => appId));
const numbersOf = (items: Numbered[]): string => plainArray(items.map(({ number }) => number));

/** Returns false if another commit has added some of them first. */
async function add(sql: TransactionSql, sets: WantedSet[], devices: WantedDevice[]): Promise<boolean> {
  await takeNumbers(sql, { label_sets: sets, devices });
  const addSets = (): ReturnType<typeof sql> => sql`
    insert into label_sets (app_id, number, hash, labels)
    select app, number, hash, labels::jsonb
    from unnest(
      ${appIdsOf(sets)}::int[], ${numbersOf(sets)}::int[], ${plainArray(sets.map((set) => set.hash))}::uuid[],
      ${sets.map(({ json }) => json)}::text[]
    ) as sent (app, number, hash, labels)
    order by app, hash
    on conflict do nothing returning number`;
  const addDevices = (): ReturnType<typeof sql> => sql`
    insert into devices (app_id, number, debug, external_id)
    select * from unnest(
      ${appIdsOf(devices)}::int[], ${numbersOf(devices)}::int[], ${plainArray(devices.map(({ debug }) => debug))}::bool[],
      ${devices.map(({ id }) => id)}::text[]
    ) as sent (app, number, debug, id)
    order by app, id
    on conflict do nothing returning number`;
  const added = await sql.batch([
    ...(sets.length > 0 ? [addSets()] : []),
    ...(devices.length > 0 ? [addDevices()] : []),
  ]);
  // Citus's own count would be of the rows that were offered.
  return added.reduce((rows, { length }) => rows + length, 0) === sets.length + devices.length;
}

/** Gives each item the next number of its app and table. One that goes unused leaves a gap, and does no harm. */
async function takeNumbers(sql: TransactionSql, byTable: Record<string, Numbered[]>): Promise<void> {
  const counters = new Map<string, { appId: number; name: string; items: Numbered[] }>();
  for (const [name, items] of Object.entries(byTable)) {
    for (const item of items) {
      const counter = counters.get(item.appId + name) ?? { appId: item.appId, name, items: [] };
      counters.set(item.appId + name, counter);
      counter.items.push(item);
    }
  }
  const wanted = Array.from(counters.values(), ({ appId, name, items }) => ({
    app: appId,
    name,
    used: items.length,
  }));
  // Every commit locks them in one order, so that two cannot deadlock.
  const taken = await sql<{ appId: number; name: string; used: number }[]>`
    insert into counters (app_id, name, used)
    select app, name, used from json_to_recordset(${JSON.stringify(wanted)}::json) as sent (app int, name text, used int)
    order by app, name desc
    on conflict (app_id, name) do update set used = counters.used + excluded.used
    returning app_id as "appId", name, used`;
  for (const { appId, name, used } of taken) {
    const { items } = required(counters.get(appId + name), 'a counter');
    items.forEach((item, index) => (item.number = used - items.length + index));
  }
}
