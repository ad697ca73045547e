// What an export says of an event, in any format.
import type { EventType } from '@/server/model/event';
import type { Config, Traits } from '@/server/model/labels/config';
import { entriesIn } from '@/server/storage/conditions';
import { ID_AS_SENT } from '@/server/storage/derive/order';
import { duck, name, type Sql } from '@/server/storage/duckdb/sql';

const FIRST_COLUMNS = [
  ...[
    'id',
    'type',
    'at',
    'deviceId',
    'kind',
    'surface',
    'family',
    'region',
    'config',
    'variant',
    'link',
    'signature',
  ],
  ...['activityId', 'widgetId', 'state', 'name', 'success', 'value', 'widgets', 'controls'],
  ...['platform', 'osVersion', 'appVersion', 'country'],
] as const;

// A new column goes last, since a reader of CSV may go by position.
const LATER_COLUMNS = [
  'count',
  'seconds',
  'destination',
  'locale',
  'userId',
  'traits',
  'experiment',
  'currency',
  'reference',
] as const;

export const EXPORT_COLUMNS = [...FIRST_COLUMNS, ...LATER_COLUMNS];
/** For one device or user. */
export const OWNER_COLUMNS = [...FIRST_COLUMNS, 'debug' as const, ...LATER_COLUMNS];

export type Column = (typeof OWNER_COLUMNS)[number];

export type Format = 'ndjson' | 'csv' | 'parquet';

interface Entry {
  kind: string;
  family?: string;
  config?: Config;
  widgetId?: string;
}

interface TypedColumns {
  id: string;
  type: EventType;
  at: string;
  config: Config | null;
  traits: Traits | null;
  success: boolean | null;
  value: number | null;
  widgets: Entry[] | null;
  controls: Entry[] | null;
  debug: boolean;
  count: number | null;
  seconds: number | null;
}

export type ExportedEvent = TypedColumns & Record<Exclude<Column, keyof TypedColumns>, string | null>;

/** An entry's configuration is stored as text, and a patch leaves out the fields that are null. */
const list = (column: Sql): Sql => duck`
  if(${column} is null, null, to_json(list_transform(${entriesIn(column)}, lambda entry: json_merge_patch('{}',
    json_object('kind', entry.kind, 'family', entry.family, 'config', entry.config::json, 'widgetId', entry.widgetId)))))`;

/** A whole number has no `.0` in text. */
const number = (column: Sql): Sql =>
  duck`if(${column} % 1 = 0, ${column}::bigint::varchar, ${column}::varchar)`;

const TYPED: Partial<Record<Column, Sql>> = {
  id: ID_AS_SENT,
  at: duck`make_timestamptz(time * 1000)`,
  config: duck`config::json`,
  traits: duck`traits::json`,
  success: duck`success::boolean`,
  widgets: list(duck`widgets`),
  controls: list(duck`controls`),
  count: duck`if(type = 'refresh', coalesce(count, 1), null)::integer`,
};

const AS_TEXT: Partial<Record<Column, Sql>> = {
  ...TYPED,
  config: name('config'),
  traits: name('traits'),
  at: duck`strftime(epoch_ms(time), '%Y-%m-%dT%H:%M:%S.%gZ')`,
  value: number(duck`value`),
  seconds: number(duck`seconds`),
};

/** Tessera writes these itself, so they need no quotes and are no formula. */
const PLAIN: Column[] = [
  'currency',
  'type',
  'at',
  'link',
  'signature',
  'state',
  'success',
  'value',
  'debug',
  'count',
  'seconds',
];

/** These are JSON as they stand. */
const JSON_TEXT: Column[] = [
  'config',
  'traits',
  'widgets',
  'controls',
  'success',
  'value',
  'seconds',
  'count',
  'debug',
];

/** The select list of a Parquet file, for rows from `withIds`. */
export function typedColumns(columns: readonly Column[]): Sql[] {
  return columns.map((column) => duck`${TYPED[column] ?? name(column)} as ${name(column)}`);
}

/** One of those rows as a line of text. Joining its pieces takes half the time of DuckDB's own JSON. */
export function lineOf(format: 'ndjson' | 'csv', columns: readonly Column[]): Sql {
  const cells = columns.map((column, index) => {
    const text = duck`(${AS_TEXT[column] ?? name(column)})::varchar`;
    if (format === 'csv') return duck`coalesce(${PLAIN.includes(column) ? text : csvCell(text)}, '')`;
    const json = JSON_TEXT.includes(column) ? text : duck`to_json(${text})::varchar`;
    return duck`${`${index === 0 ? '{' : ','}"${column}":`}, coalesce(${json}, 'null')`;
  });
  return format === 'csv' ? duck`concat_ws(',', ${cells})` : duck`concat(${cells}, '}')`;
}

/** As `csvLines` does it, for text that a spreadsheet would split or run. */
function csvCell(text: Sql): Sql {
  const inner = duck`regexp_replace(cell, '([;\t\r\n])([" ]*[=+\-@＝＋－＠])', '\1''\2', 'g')`;
  const guarded = duck`regexp_replace(${inner}, '^([=+\-@\t\r＝＋－＠])', '''\1')`;
  const quoted = duck`if(regexp_matches(cell, '[",;\t\r\n]'), '"' || replace(${guarded}, '"', '""') || '"', ${guarded})`;
  return duck`list_transform([${text}], lambda cell: if(regexp_full_match(cell, '\w[\w.-]*'), cell, ${quoted}))[1]`;
}
