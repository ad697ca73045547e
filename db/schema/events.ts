// The truth that all reports derive from. These tables shard by app, so `app_id` leads every key,
// and there are no foreign keys, sequences or triggers.
import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  pgEnum,
  pgTable,
  primaryKey,
  smallint,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';

export const eventType = pgEnum('event_type', [
  'tap',
  'action',
  'snapshot',
  'activity',
  'open',
  'refresh',
  'goal',
  'view',
]);

/** Columns are ordered so that rows need no padding. */
export const events = pgTable(
  'events',
  {
    appId: integer().notNull(),
    device: integer().notNull(),
    at: timestamp({ withTimezone: true }).notNull(),
    id: uuid().notNull(),
    type: eventType().notNull(),
    labels: integer().notNull(),
    deviceLabels: integer().notNull(),
    activityId: text(),
    widgetId: text(),
    /** A goal's value, or a view's seconds. Read it through `eventValue`. */
    value: doublePrecision(),
    /** The app's newest export epoch when the event was stored. Null, which takes no room, until it has one. */
    epoch: bigint({ mode: 'number' }),
    /** How many refreshes a tally stands for, if that is not one. It fits in what would be padding. */
    count: smallint(),
    /** Where a tap led. As a label, each path would make a label set of its own. */
    destination: text(),
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.id] }),
    index('events_by_time').on(table.appId, table.at),
    index('events_by_device').on(table.appId, table.device),
    index('events_by_epoch')
      .on(table.appId, table.epoch, table.at)
      .where(sql`${table.epoch} is not null`),
    index('events_activity_taps')
      .on(table.appId, table.at)
      .where(sql`${table.type} = 'tap' and ${table.activityId} is not null`),
  ],
);

/** Each export by cursor ends the app's current epoch and begins the next, so that later events can be told from its own. */
export const exportEpochs = pgTable(
  'export_epochs',
  { appId: integer().notNull(), epoch: bigint({ mode: 'number' }).notNull() },
  (table) => [primaryKey({ columns: [table.appId, table.epoch] })],
);

/** Gives each device a dense number for bitmaps. An id that sends debug and real events is two devices. */
export const devices = pgTable(
  'devices',
  {
    appId: integer().notNull(),
    number: integer().notNull(),
    debug: boolean().notNull(),
    /** Null once erased. The row stays so that events still in flight are erased too. */
    externalId: text(),
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.number] }),
    uniqueIndex('devices_by_external_id').on(table.appId, table.externalId, table.debug),
    index('devices_unusual')
      .on(table.appId, table.number)
      .where(sql`${table.debug} or ${table.externalId} is null`),
  ],
);

/** Each distinct set of event labels, device labels or installed lists, stored once. Rows never change. */
export const labelSets = pgTable(
  'label_sets',
  {
    appId: integer().notNull(),
    number: integer().notNull(),
    hash: uuid().notNull(),
    labels: jsonb().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.number] }),
    uniqueIndex('label_sets_by_hash').on(table.appId, table.hash),
  ],
);

/** How many numbers an app has handed out, per numbered table. */
export const counters = pgTable(
  'counters',
  { appId: integer().notNull(), name: text().notNull(), used: integer().notNull() },
  (table) => [primaryKey({ columns: [table.appId, table.name] })],
);
