// The five tables that an app's parts make up. Columns are found by name, so a part that lacks one reads as null.
import { DEVICE_LABELS, EVENT_LABELS } from '@/server/model/event';
import { duck, name, type PartKey, Sql } from './duckdb/sql';

const text = (columns: readonly string[]): Record<string, string> =>
  Object.fromEntries(columns.map((column) => [column, 'varchar']));

/** Only an `identify` and a backend's event name their `user`. For the rest, `withUsers` finds it. */
const OWNER = { device: 'integer', user: 'integer', debug: 'boolean' };

/** What an event says of itself. Times are Unix milliseconds, and `config`, `traits` and the lists are JSON. */
export const EVENT_FIELDS = {
  id: 'uuid',
  type: 'varchar',
  time: 'bigint',
  ...text([...EVENT_LABELS, ...DEVICE_LABELS, 'activityId', 'widgetId', 'widgets', 'controls']),
  ...text(['reference', 'traits', 'sentId']),
  value: 'double',
  count: 'bigint',
  seconds: 'double',
};

/** Equal facts are one row with a `count`. Days are the app's own, counted from 1970. */
const FACT_FIELDS = { type: 'varchar', ...OWNER, day: 'integer', count: 'bigint' };

export const TABLES = {
  /** Raw events. `epoch` says which flush stored each. */
  events: { ...EVENT_FIELDS, ...OWNER, epoch: 'bigint' },
  /** Rows elsewhere name a device by its number, which is never given out twice. */
  devices: { device: 'integer', debug: 'boolean', deviceId: 'varchar' },
  /** Users take their numbers from the same series, so that a device can stand as a user of its own. */
  users: { user: 'integer', debug: 'boolean', userId: 'varchar' },
  /** What depends on the order of a device's or a user's events. A negative count takes an earlier row back. */
  derived: {
    ...FACT_FIELDS,
    time: 'bigint',
    until: 'integer',
    ...text(['kind', 'surface', 'family', 'region', 'config', 'signature', 'state', 'duration', 'minute']),
    ...text([...DEVICE_LABELS, 'name', 'trait']),
  },
  /** The facts of the days that retention has closed, without ids and times. */
  closed: {
    ...FACT_FIELDS,
    ...text([...EVENT_LABELS, ...DEVICE_LABELS, 'duration', 'minute', 'entries', 'rule', 'traits']),
    /** The order of a day's adds, and of its `identify` and `exposure` events. */
    position: 'integer',
    hours: 'integer',
    amount: 'decimal(38, 0)',
  },
} satisfies Record<string, Record<string, string>>;

export type Table = keyof typeof TABLES;

/** An immutable Parquet file, stored as a row of `parts`. */
export interface Part extends PartKey {
  table: Table;
  /** Set if all its rows have this type. */
  type: string | null;
  rows: number;
  /** How many its table had when it was written. Columns are only ever added. */
  columns: number;
  /** How many of them have a negative count. */
  retractions: number;
  /** The bytes of its long texts once they are unpacked. */
  weight: number;
  /** The times of its first and last row. A row without one stands at the start of its day in UTC. */
  first: number | null;
  last: number | null;
  /** The app's epoch when it was written or last checked. No row is newer, and every earlier removal is applied. */
  epoch: number;
}

const SCHEMAS = Object.fromEntries(
  Object.entries(TABLES).map(([table, columns]) => {
    const fields = Object.entries(columns).map(
      ([column, type]) => `'${column}': {name: '${column}', type: '${type}', default_value: null}`,
    );
    return [table, new Sql([`map {${fields.join(', ')}}`])];
  }),
) as Record<Table, Sql>;

export const columnCount = (table: Table): number => Object.keys(TABLES[table]).length;

/** The rows of these parts. */
export function scan(table: Table, parts: (PartKey & Partial<Pick<Part, 'columns'>>)[]): Sql {
  // Naming every column costs milliseconds, so it is done only for a part that lacks some.
  const isCurrent = parts.every(({ columns }) => columns === columnCount(table));
  if (parts.length > 0)
    return duck`read_parquet([${parts}]${isCurrent ? duck`` : duck`, schema = ${SCHEMAS[table]}`})`;
  return name(`no_${table}`);
}

/** Makes the empty tables that stand for a scan of no parts. */
export const SET_UP = Object.entries(TABLES)
  .map(
    ([table, columns]) =>
      `create table no_${table} (${Object.entries(columns)
        .map(([column, type]) => `"${column}" ${type}`)
        .join()})`,
  )
  .join(';');

/** The `columns` of a file of JSON. */
export function typesOf(columns: Record<string, string>): Sql {
  return new Sql([JSON.stringify(columns).replaceAll('"', "'")]);
}
