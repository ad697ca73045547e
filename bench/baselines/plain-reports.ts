// Reports' exact answers, as an analyst would ask for them of the view `events`. It shares no code with Tessera.
import { quoted } from './plain-file';

export interface Question {
  metrics: string[];
  by: string[];
  from: string;
  to: string;
  filters: [dimension: string, value: string][];
}

const DEVICE_LABELS = ['platform', 'osVersion', 'appVersion', 'country'];
const ENTRIES = `from_json(entries, '[{"kind": "varchar", "family": "varchar", "config": "json"}]')`;
const IS_COUNTED = `signature in ('valid', 'unsigned')`;

/** Each group of metrics is one scan, of the rows that pass. */
const AGGREGATES: Record<string, Record<string, string>> = {
  [`type = 'tap' and ${IS_COUNTED}`]: { taps: 'count(*)', tapDevices: 'count(distinct deviceId)' },
  [`type = 'open'`]: { opens: 'count(*)', activeDevices: 'count(distinct deviceId)' },
  [`type = 'refresh'`]: { refreshes: 'sum(count)' },
  [`type = 'goal'`]: { goals: 'count(*)', goalValue: 'sum(round(value * 1e6)) / 1e6' },
  [`(type = 'open' or type = 'tap' and ${IS_COUNTED})`]: {
    tapShare: `count(*) filter (type = 'tap') / nullif(count(*) filter (type = 'open'), 0)`,
  },
};

/** One statement for each group of metrics. Each gives the report's rows, and its totals in a row marked `total`. */
export function plainStatements(question: Question): string[] {
  const { metrics, by } = question;
  const statements = Object.entries(AGGREGATES).flatMap(([condition, aggregates]) =>
    metrics.some((metric) => metric in aggregates)
      ? grouped(question, aggregates, 'events', `${condition} and ${inRange(question)}`)
      : [],
  );
  if (metrics.includes('activitiesStarted')) statements.push(activities(question));
  if (metrics.includes('installedDevices'))
    statements.push(by.includes('day') ? installsByDay(question) : installs(question));
  return statements;
}

function activities(question: Question): string {
  const labels = deviceLabelsIn(question).map((name) => `arg_min_null(${name}, ("at", id)) as ${name},`);
  const started = `(
    select min(day) as day, ${labels.join(' ')} arg_min_null(kind, (type <> 'activity', "at", id)) as kind,
      bool_or(${IS_COUNTED}) as tapped
    from events where type in ('activity', 'tap', 'action') and activityId is not null and state is distinct from 'pending'
    group by deviceId, activityId
  )`;
  const aggregates = {
    activitiesStarted: 'count(*)',
    activityTapRate: 'count(*) filter (tapped) / count(*)',
  };
  return grouped(question, aggregates, started, inRange(question));
}

/** `lists` of widgets and of controls. An empty one from just after boot matters only if a day ends before the next. */
function lists(question: Question): string {
  const columns = ['deviceId', 'day', '"at"', 'id', ...deviceLabelsIn(question)].join();
  const listsOf = (surface: string): string => `
    select ${columns}, '${surface}' as surface, ${surface}s::varchar as entries
    from events where type = 'snapshot' and ${surface}s is not null`;
  return `
    sent as (${listsOf('widget')} union all ${listsOf('control')}),
    after_boot as (
      select blank.id, surface from sent as blank join sent as filled using (deviceId, surface)
      where blank.entries = '[]' and blank.at::time >= '23:50' and filled.entries <> '[]'
      group by all
      having bool_or(filled.at < blank.at) and bool_or(filled.at between blank.at and blank.at + interval 10 minute)
    ),
    lists as (from sent anti join after_boot using (id, surface) where day <= date '${question.to}')`;
}

function installs(question: Question): string {
  const latest = `arg_max(struct_pack(${['entries', ...deviceLabelsIn(question)].join()}), ("at", id))`;
  const installed = `(
    with ${lists(question)}
    select *, unnest(${ENTRIES}, recursive := true)
    from (select deviceId, surface, unnest(${latest}) from lists group by deviceId, surface)
    where deviceId in (select deviceId from events where day between date '${question.to}' - 29 and date '${question.to}')
  )`;
  return grouped(question, { installedDevices: 'count(distinct deviceId)' }, installed, 'true');
}

/** A list's `level` is 2 if an entry matches, 1 if its device only counts as reporting, and otherwise 0. */
function installsByDay(question: Question): string {
  const { from, to, filters } = question;
  const ofDevice = filters.filter(([name]) => DEVICE_LABELS.includes(name));
  const ofEntry = filters.filter(([name]) => !DEVICE_LABELS.includes(name) && name !== 'surface');
  const ofList = filters.filter(([name]) => name === 'surface');
  const hasEntry =
    ofEntry.length > 0
      ? `len(list_filter(${ENTRIES}, lambda entry: ${matches(ofEntry, 'entry.')})) > 0`
      : `entries <> '[]'`;
  return `
    with ${lists(question)},
    daily as (
      select deviceId, day, arg_max(level, ("at", id)) filter (surface = 'widget') as widgets,
        arg_max(level, ("at", id)) filter (surface = 'control') as controls
      from (select *, if(${matches(ofDevice)}, if(${matches(ofList)} and ${hasEntry}, 2, 1), 0) as level from lists)
      group by all
    ),
    held as (
      select deviceId, day, lead(day) over history as until,
        greatest(last_value(widgets ignore nulls) over history, last_value(controls ignore nulls) over history) as level
      from daily window history as (partition by deviceId order by day)
    ),
    -- No silence within a month is long enough to end a span.
    live as (
      select deviceId, day, least(last + 30, lead(day) over (partition by deviceId order by day)) as until
      from (select deviceId, min(day) as day, max(day) as last from events group by deviceId, date_trunc('month', day))
    ),
    spans as (
      select greatest(held.day, live.day) as since, least(held.until, live.until) as until, level, count(*) as devices
      from held join live using (deviceId) where level > 0 group by all
    ),
    days as (
      select day, sum(devices) filter (level = 2)::double as installedDevices, installedDevices / sum(devices) as adoptionRate
      from (select date '${from}' + range::int as day from range(date '${to}' - date '${from}' + 1))
      join spans on since <= day and day < until group by day
    )
    select * replace (day::varchar as day), false as total from days
    union all by name
    select * exclude (day), true as total from days where day = date '${to}'`;
}

function grouped(
  question: Question,
  aggregates: Record<string, string>,
  rows: string,
  condition: string,
): string {
  const { metrics, by, filters } = question;
  const keys = by.map((name) => label(name)).join();
  const columns = [
    ...by.map((name) => `${shown(name)} as "${name}"`),
    ...metrics.flatMap((name) => (name in aggregates ? `(${aggregates[name]})::double as ${name}` : [])),
    `${keys ? `grouping(${keys}) > 0` : 'true'} as total`,
  ];
  return `
    select ${columns.join()} from ${rows} where ${condition} and ${matches(filters)}
    ${keys && `group by grouping sets ((${keys}), ())`}`;
}

function label(name: string, prefix = ''): string {
  if (name === 'hour') return `date_trunc('hour', "at")`;
  if (name.startsWith('config.')) return `(${prefix}config ->> ${quoted(name.slice('config.'.length))})`;
  return prefix + name;
}

const shown = (name: string): string =>
  name === 'hour' ? `strftime(${label(name)}, '%Y-%m-%dT%H:00:00+00:00')` : `${label(name)}::varchar`;

const matches = (filters: Question['filters'], prefix = ''): string =>
  ['true', ...filters.map(([name, value]) => `${label(name, prefix)} = ${quoted(value)}`)].join(' and ');

const inRange = ({ from, to }: Question): string => `day between date '${from}' and date '${to}'`;

const deviceLabelsIn = ({ by, filters }: Question): string[] =>
  DEVICE_LABELS.filter((name) => by.includes(name) || filters.some(([dimension]) => dimension === name));
