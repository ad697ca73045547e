// Turns devices and label sets into the small numbers that event rows hold. No number is kept beyond its transaction:
// after a failover or a restore it may mean something else, and an erasure must give an id a new one at once.
import { hash } from 'node:crypto';
import type { PendingQuery } from 'postgres';
import type { Query } from '@/db/connect';
import type { Pipeline, Statement } from '@/db/pipeline';
import { EPOCH_LOCK } from '@/server/model/epochs';
import { groupBy } from '@/server/platform/group-by';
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

/** By the name of their table and counter. */
type Wanted = { label_sets: WantedSet[]; devices: WantedDevice[] };

interface Counter {
  appId: number;
  name: string;
  used: number;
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

  /** Returns the statements that add what is new. They must be sent in the same transaction. */
  async assign(pipeline: Pipeline): Promise<Statement[]> {
    const { sql } = pipeline;
    const all = {
      label_sets: [...this.sets.values()].flatMap((ofApp) => [...ofApp.values()]),
      devices: [...this.devices.values()],
    };
    const [, found] = await pipeline.send([
      sql`select pg_advisory_xact_lock_shared(${EPOCH_LOCK})`,
      this.find(sql, all),
    ]);
    const unknown = this.noteFound(all, found);
    if (unknown.label_sets.length + unknown.devices.length === 0) return [];

    // Whoever adds holds the counter until the commit, so a second look finds what others have added meanwhile.
    const [counters, foundSince] = await pipeline.send([takeNumbers(sql, unknown), this.find(sql, unknown)]);
    const added = this.noteFound(unknown, foundSince);
    const used = new Map(counters.map(({ appId, name, used }) => [appId + name, used]));
    for (const [name, items] of Object.entries(added)) {
      for (const [appId, own] of groupBy<Numbered, number>(items, (item) => item.appId)) {
        const first = required(used.get(appId + name), 'a counter') - own.length;
        own.forEach((item, index) => (item.number = first + index));
      }
    }
    return [
      ...(added.label_sets.length > 0 ? [addSets(sql, added.label_sets)] : []),
      ...(added.devices.length > 0 ? [addDevices(sql, added.devices)] : []),
    ];
  }

  private find(sql: Query, { label_sets: sets, devices }: Wanted): PendingQuery<Found[]> {
    const appIds = plainArray([...this.sets.keys()]);
    // This tells Citus which shard to ask, and would only slow plain Postgres.
    const inShard = this.mayBeSharded ? sql`and app_id = any(${appIds}::int[])` : sql``;
    return sql<Found[]>`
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
          from unnest(${appIds}::int[]) as sent (app)
        )) as apps`;
  }

  /** Returns those that were not found. */
  private noteFound({ label_sets: sets, devices }: Wanted, [row]: readonly Found[]): Wanted {
    const found = required(row, 'a row');
    sets.forEach((set, index) => (set.number = found.sets[index] ?? UNKNOWN));
    devices.forEach((device, index) => (device.number = found.devices[index] ?? UNKNOWN));
    [...this.sets.keys()].forEach((appId, index) => {
      const [exists, epoch = null] = found.apps[index] ?? [];
      // Its key is remembered for a moment, also when a restore has taken the app away.
      if (!exists)
        throw new Refusal('unavailable', 'This app is no longer in the database.', { retryAfter: 5 });
      this.epochs.set(appId, epoch);
    });
    return { label_sets: sets.filter(isUnknown), devices: devices.filter(isUnknown) };
  }
}

const isUnknown = ({ number }: Numbered): boolean => number === UNKNOWN;
const appIdsOf = (items: Numbered[]): string => plainArray(items.map(({ appId }) => appId));
const numbersOf = (items: Numbered[]): string => plainArray(items.map(({ number }) => number));

function addSets(sql: Query, sets: WantedSet[]): Statement {
  return sql`
    insert into label_sets (app_id, number, hash, labels)
    select app, number, hash, labels::jsonb
    from unnest(
      ${appIdsOf(sets)}::int[], ${numbersOf(sets)}::int[], ${plainArray(sets.map((set) => set.hash))}::uuid[],
      ${sets.map(({ json }) => json)}::text[]
    ) as sent (app, number, hash, labels)`;
}

function addDevices(sql: Query, devices: WantedDevice[]): Statement {
  return sql`
    insert into devices (app_id, number, debug, external_id)
    select * from unnest(
      ${appIdsOf(devices)}::int[], ${numbersOf(devices)}::int[], ${plainArray(devices.map(({ debug }) => debug))}::bool[],
      ${devices.map(({ id }) => id)}::text[]
    ) as sent (app, number, debug, id)`;
}

/** Takes a number for each item from the counter of its app and table. One that goes unused leaves a harmless gap. */
function takeNumbers(sql: Query, wanted: Wanted): PendingQuery<Counter[]> {
  const counters = Object.entries(wanted).flatMap(([name, items]) =>
    Array.from(
      groupBy<Numbered, number>(items, ({ appId }) => appId),
      ([app, { length }]) => ({ app, name, used: length }),
    ),
  );
  // Every commit locks them in one order, so that two cannot deadlock.
  return sql<Counter[]>`
    insert into counters (app_id, name, used)
    select app, name, used from json_to_recordset(${JSON.stringify(counters)}::json) as sent (app int, name text, used int)
    order by app, name desc
    on conflict (app_id, name) do update set used = counters.used + excluded.used
    returning app_id as "appId", name, used`;
}
