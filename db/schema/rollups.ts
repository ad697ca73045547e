// Derived from events, and sharded by app like them.
import {
  bigint,
  boolean,
  index,
  integer,
  json,
  pgTable,
  primaryKey,
  smallint,
  text,
  timestamp,
  uuid,
} from 'drizzle-orm/pg-core';
import { bytea, createdAt } from './columns';

/** Work for the fold: written with the events it holds, deleted with the rollups it becomes. */
export const foldQueue = pgTable(
  'fold_queue',
  {
    appId: integer().notNull(),
    createdAt,
    id: uuid().notNull().defaultRandom(),
    size: integer().notNull(),
    /** A copy of the new events, which spares the fold a look-up for each. */
    events: json(),
    erasedDevice: integer(),
    /** One batch of a deletion: the ids that matched when it was asked for. */
    deletedEvents: uuid().array(),
    /** How many of the events were made up by the simulated fleet. */
    simulated: integer().notNull().default(0),
  },
  (table) => [primaryKey({ columns: [table.appId, table.createdAt, table.id] })],
);

/** One row an app. Whoever locks it folds that app. */
export const foldStates = pgTable('fold_states', {
  appId: integer().primaryKey(),
  /** The rollups that reports read, with the zone and the grains they were made for. */
  generation: integer().notNull().default(0),
  timezone: text().notNull(),
  layout: integer().notNull(),
  /** Set while the next generation is being built. */
  rebuild: json(),
  /** Where retention has closed the days before it. */
  horizon: json(),
  /** Set while raw events before the horizon are being dropped. */
  sweep: json(),
  /** The grains that the closed days are stored in. */
  closedGrains: json(),
  /** A bitmap of erased devices, which reports subtract. */
  erased: bytea(),
  /** Set by each fold, and cleared once all that it wrote has been merged. */
  foldedAt: timestamp({ withTimezone: true }),
});

/** Segments are only added and merged. All those of one grain and day together are its rollup. */
export const segments = pgTable(
  'segments',
  {
    appId: integer().notNull(),
    generation: integer().notNull(),
    debug: boolean().notNull(),
    grain: smallint().notNull(),
    /** The app's local day, counted from 1970. */
    day: integer().notNull(),
    id: uuid().notNull().defaultRandom(),
    createdAt,
    cells: bytea().notNull(),
    /** Apart from the cells, so that plain counts need not read it. */
    devices: bytea(),
  },
  (table) => [
    primaryKey({
      name: 'segments_pk',
      columns: [table.appId, table.generation, table.debug, table.grain, table.day, table.id],
    }),
  ],
);

/** The events folded so far of one Live Activity or of one device's lists, to work out what a late one changes. */
export const histories = pgTable(
  'histories',
  {
    appId: integer().notNull(),
    device: integer().notNull(),
    /** An activity's id, or empty for the device's snapshots. */
    subject: text().notNull(),
    marks: json().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.device, table.subject] })],
);

/** Events stored in each UTC month. Rows outlive their app, so that deleting it does not reset a cap. */
export const usage = pgTable(
  'usage',
  {
    appId: integer().notNull(),
    month: text().notNull(),
    teamId: uuid().notNull(),
    events: bigint({ mode: 'number' }).notNull(),
    /** Those of the events that were simulated, and count toward no cap. */
    simulated: bigint({ mode: 'number' }).notNull().default(0),
  },
  (table) => [primaryKey({ columns: [table.appId, table.month] }), index().on(table.teamId, table.month)],
);

/** Each goal with the tap that it was credited to, so that a late tap can take the credit over. */
export const goalCredits = pgTable(
  'goal_credits',
  {
    appId: integer().notNull(),
    device: integer().notNull(),
    /** Unix milliseconds. */
    at: bigint({ mode: 'number' }).notNull(),
    /** Goals of one instant share a row. */
    goals: json().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.device, table.at] })],
);
