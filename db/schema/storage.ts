// These tables shard by app, so `app_id` leads every key, and there are no foreign keys, sequences or triggers.
import {
  bigint,
  boolean,
  integer,
  json,
  pgTable,
  primaryKey,
  text,
  timestamp,
  uuid,
} from 'drizzle-orm/pg-core';
import { bytea, createdAt } from './columns';

const int8 = (): ReturnType<typeof bigint<'number'>> => bigint({ mode: 'number' });

/** What makes a second copy of an event a duplicate. */
export const eventIds = pgTable(
  'event_ids',
  { appId: integer().notNull(), id: uuid().notNull() },
  (table) => [primaryKey({ columns: [table.appId, table.id] })],
);

/** Each commit's new events, until a flush turns them into a part. A row may instead erase a device or a user, or be a mere note. */
export const eventQueue = pgTable(
  'event_queue',
  {
    appId: integer().notNull(),
    createdAt,
    id: uuid().notNull().defaultRandom(),
    size: integer().notNull(),
    /** How many of the events were made up by the simulated fleet. */
    simulated: integer().notNull().default(0),
    /** A line of JSON for each. */
    events: text(),
    erasedDevice: text(),
    erasedUser: text(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.createdAt, table.id] })],
);

/** Parquet files. `Part` in `server/storage/tables.ts` explains the columns. */
export const parts = pgTable(
  'parts',
  {
    appId: integer().notNull(),
    id: uuid().notNull(),
    tableName: text().notNull(),
    type: text(),
    rows: integer().notNull(),
    columns: integer().notNull(),
    retractions: integer().notNull(),
    bytes: integer().notNull(),
    weight: int8().notNull(),
    first: int8(),
    last: int8(),
    firstId: uuid(),
    lastId: uuid(),
    epoch: int8().notNull(),
    data: bytea().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.id] })],
);

/** One row for each app. Whoever locks it may change the app's parts. `server/storage/state.ts` explains the columns. */
export const storageStates = pgTable('storage_states', {
  appId: integer().primaryKey(),
  timezone: text().notNull(),
  epoch: int8().notNull(),
  derivedEpoch: int8().notNull().default(0),
  underived: int8().notNull().default(0),
  rebuild: boolean().notNull().default(false),
  devices: integer().notNull().default(0),
  realDevices: integer().notNull().default(0),
  horizon: json(),
  idsBefore: int8().notNull().default(0),
  removals: json().notNull().default([]),
  tidyAt: int8().notNull().default(0),
  conversion: json(),
  changedAt: timestamp({ withTimezone: true }).notNull().defaultNow(),
});
