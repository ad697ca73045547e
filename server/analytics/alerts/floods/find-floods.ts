// Looks for floods in an app's recent events. Their devices are read only once a label has many new values.
import { DEVICE_LABELS, EVENT_LABELS } from '@/server/model/event';
import { entriesIn } from '@/server/storage/conditions';
import { duck, name, names, type Sql, union } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import type { StoredFlood } from './flood';
import { ALWAYS_A_FLOOD, floodSources, MIN_VALUES, type SampledEvents } from './rules';

// These bound the work, however large the flood.
const MAX_LABELS = 5;
const MAX_VALUES = 2 * ALWAYS_A_FLOOD;
const SAMPLES_A_VALUE = 3;

/** A destination is meant to differ with each path, and configurations are looked into. */
const PLAIN_LABELS = [...EVENT_LABELS, ...DEVICE_LABELS].filter(
  (label) => !['destination', 'config', 'signature', 'success', 'state', 'currency'].includes(label),
);

export interface FoundFlood extends StoredFlood {
  /** At least so many. */
  values: number;
}

/** Events that were stored after the epoch are recent. Debug devices raise no alert. */
export async function findFloods(snapshot: Snapshot, epoch: number): Promise<FoundFlood[]> {
  const { session } = snapshot;
  const recent = duck`(from ${snapshot.table('events', { after: epoch })} where not debug)`;
  const candidates = await session.rows<{ label: string; count: number }>(duck`
    select label, count(distinct value) as count from ${valuesIn(recent, [])}
    group by label having count >= ${MIN_VALUES} order by count desc, label limit ${MAX_LABELS}`);

  const floods: FoundFlood[] = [];
  for (const { label, count } of candidates) {
    const { Count: newValues } = await session.row<{ Count: number }>(duck`
      create or replace temp table fresh as
      select value from ${valuesIn(recent, [], label)}
      except select value from ${valuesIn(snapshot.table('events', { upTo: epoch }), [], label)}`);
    // A label whose values are mostly known is large, and not flooding.
    if (newValues < Math.max(MIN_VALUES, Math.min(count / 2, ALWAYS_A_FLOOD))) continue;
    const senders = duck`(select *, ${snapshot.day()} as day, coalesce(device, user) as sender, appVersion as version from ${recent})`;
    const samples = await session.rows<SampledEvents>(duck`
      select min(id)::varchar as id, type, sender as device, version as appVersion, min(day) as firstDay, max(day) as lastDay,
        [(value >> 12)::double] as "values"
      from ${valuesIn(senders, ['id', 'type', 'sender', 'version', 'day'], label)}
      where value in (select value from fresh order by value limit ${MAX_VALUES})
      group by type, sender, version, value
      qualify row_number() over (partition by value order by max(day) desc, sender) <= ${SAMPLES_A_VALUE}`);
    floods.push(...floodSources(samples).map((source) => ({ label, ...source })));
  }
  return floods;
}

/** Rows of a `label` and the hash of its `value`, from events and snapshots' entries alike, with the columns in `kept`. */
function valuesIn(events: Sql, kept: string[], only?: string): Sql {
  const [own, source] = [
    names(kept),
    (columns: Sql): Sql => duck`(select distinct ${[...names(kept), columns]} from ${events})`,
  ];
  const entries = duck`(
    select ${[...own, duck`unnest(${entriesIn(duck`list`)}, recursive := true)`]}
    from ${union(['widgets', 'controls'].map((list) => duck`from ${source(duck`${name(list)} as list`)}`))}
  )`;
  const objects = {
    config: duck`(from ${source(duck`config as object`)} union select ${[...own, duck`config`]} from ${entries})`,
    trait: source(duck`traits as object`),
  };
  const pair = (label: Sql | string, value: Sql, rows: Sql): Sql =>
    duck`select ${[...own, duck`${label} as label`]}, hash(${value}) as value from ${rows} where ${value} is not null`;
  const isWanted = (label: string): boolean => only === undefined || only === label;
  const pairs = [
    ...PLAIN_LABELS.filter(isWanted).map((label) => pair(label, name(label), source(name(label)))),
    ...['kind', 'family'].filter(isWanted).map((label) => pair(label, name(label), entries)),
    ...Object.entries(objects).flatMap(([label, rows]) => {
      const keys = duck`(select *, unnest(json_keys(object)) as key, unnest(json_extract_string(object, '$.*')) as text from ${rows})`;
      return [
        ...(isWanted(label) ? [pair(label, duck`key`, keys)] : []),
        ...(only === undefined || only.startsWith(`${label}.`)
          ? [pair(duck`${`${label}.`} || key`, duck`text`, keys)]
          : []),
      ];
    }),
  ];
  return duck`(from ${union(pairs)} where ${only === undefined ? true : duck`label = ${only}`})`;
}
