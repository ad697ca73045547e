// Looks for floods in an app's recent label sets. Events are read only once a label has many new values.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { App } from '@/server/model/app';
import { Zone } from '@/server/platform/time/zone';
import { CONFIG_KEYS, type StoredFlood } from './flood';
import { ALWAYS_A_FLOOD, type SampledEvents, countValues, floodSources, MIN_VALUES } from './rules';

// These bound the work, however large the app or its flood.
const MAX_RECENT_SETS = 2 * ALWAYS_A_FLOOD;
const MAX_EARLIER_SETS = 100_000;
const MAX_LABELS = 5;
const MAX_VALUES_READ = 200_000;
const SAMPLES_A_SET = 3;
/** No index leads from labels to events, so the newest are searched, and more if those hold too little. */
const EVENTS_SEARCHED = [100_000, 2_000_000];

/** The label sets numbered from `from`, and below `to`. */
export interface Sets {
  from: number;
  to: number;
}

export interface FoundFlood extends StoredFlood {
  /** At least so many. */
  values: number;
}

/** `sql` must be a transaction. */
export async function findFloods(sql: Query, app: App, sets: Sets): Promise<FoundFlood[]> {
  // Postgres expects hundreds of rows from each JSON function, and would compile even a quiet app's query.
  await sql`set local jit = off`;
  const recent = await newest(sql, app.id, sets, MAX_RECENT_SETS);
  const candidates = await sql<{ label: string; count: number }[]>`
    select label, count(*)::int from (select distinct label, value from (${valuesIn(sql, app.id, recent)}) as found) as each
    group by label having count(*) >= ${MIN_VALUES} order by count desc, label limit ${MAX_LABELS}`;

  const floods: FoundFlood[] = [];
  for (const { label, count } of candidates) {
    const valuesBySet = await readNewValues(sql, app.id, label, recent);
    const newValues = new Set([...valuesBySet.values()].flat()).size;
    // A label whose values are mostly known is large, and not flooding.
    if (newValues < Math.max(MIN_VALUES, Math.min(count / 2, ALWAYS_A_FLOOD))) continue;
    let samples: SampledEvents[] = [];
    for (const searched of EVENTS_SEARCHED) {
      samples = await sampleEvents(sql, app, valuesBySet, searched);
      if (countValues(samples) >= 0.9 * newValues) break;
    }
    floods.push(...floodSources(samples).map((source) => ({ label, ...source })));
  }
  return floods;
}

/** Numbers have gaps, so this counts rows. */
async function newest(sql: Query, appId: number, { from, to }: Sets, limit: number): Promise<Sets> {
  const [first] = await sql<{ number: number }[]>`
    select number from label_sets where app_id = ${appId} and number >= ${from} and number < ${to}
    order by number desc offset ${limit - 1} limit 1`;
  return { from: first?.number ?? from, to };
}

/** Rows of a set's number, a label and the hash of its value, from events, devices and snapshots' entries alike. */
function valuesIn(sql: Query, appId: number, { from, to }: Sets): Fragment {
  return sql`
    select number, label, hashtext(value) as value
    from label_sets,
      lateral (
        select labels as item
        union all select jsonb_array_elements(labels -> 'widgets')
        union all select jsonb_array_elements(labels -> 'controls')
      ) as items,
      lateral (
        select key as label, value from jsonb_each_text(item - '{config,widgets,controls,widgetId}'::text[])
        union all select 'config.' || key, value from jsonb_each_text((item ->> 'config')::jsonb)
        union all select ${CONFIG_KEYS}::text, jsonb_object_keys((item ->> 'config')::jsonb)
      ) as pairs
    where app_id = ${appId} and number >= ${from} and number < ${to}`;
}

/** By label set, the label's values that no earlier set has. */
async function readNewValues(
  sql: Query,
  appId: number,
  label: string,
  recent: Sets,
): Promise<Map<number, number[]>> {
  const earlier = await newest(sql, appId, { from: 0, to: recent.from }, MAX_EARLIER_SETS);
  // A window rather than a join, whose plan would rest on a guess at the number of rows.
  const rows = await sql<{ number: number; value: number }[]>`
    select number, value from (
      select number, value, min(number) over (partition by value) as first
      from (${valuesIn(sql, appId, { from: earlier.from, to: recent.to })}) as found where label = ${label}
    ) as dated
    where first >= ${recent.from} order by number desc limit ${MAX_VALUES_READ}`;
  const bySet = new Map<number, number[]>();
  for (const { number, value } of rows) bySet.set(number, [...(bySet.get(number) ?? []), value]);
  return bySet;
}

interface SampleRow extends Pick<SampledEvents, 'id' | 'type' | 'device'> {
  first: number;
  last: number;
  labels: number;
  deviceLabels: number;
}

/** A few for each set, which is enough to tell whether devices share it. Debug devices raise no alert. */
async function sampleEvents(
  sql: Query,
  app: App,
  valuesBySet: Map<number, number[]>,
  searched: number,
): Promise<SampledEvents[]> {
  const sets = sql`(select unnest(${[...valuesBySet.keys()]}::int[]))`;
  const rows = await sql<SampleRow[]>`
    select * from (
      select min(id::text) as id, type, device, labels, device_labels as "deviceLabels",
        date_part('epoch', min(at)) * 1000 as first, date_part('epoch', max(at)) * 1000 as last,
        row_number() over (
          partition by case when labels in ${sets} then labels else device_labels end order by max(at) desc
        ) as place
      from (select * from events where app_id = ${app.id} order by at desc limit ${searched}) as latest
      where (labels in ${sets} or device_labels in ${sets})
        and device not in (select number from devices where app_id = ${app.id} and debug)
      group by type, device, labels, device_labels
    ) as samples
    where place <= ${SAMPLES_A_SET}`;
  const devices = await sql<{ number: number; appVersion: string | null }[]>`
    select number, labels ->> 'appVersion' as "appVersion" from label_sets
    where app_id = ${app.id} and number = any(${[...new Set(rows.map((row) => row.deviceLabels))]}::int[])`;
  const versions = new Map(devices.map(({ number, appVersion }) => [number, appVersion]));

  const zone = Zone.named(app.timezone);
  return rows.map(({ id, type, first, last, device, labels, deviceLabels }) => ({
    id,
    type,
    device,
    firstDay: zone.dayOf(first),
    lastDay: zone.dayOf(last),
    appVersion: versions.get(deviceLabels) ?? null,
    values: valuesBySet.get(labels) ?? valuesBySet.get(deviceLabels) ?? [],
  }));
}
