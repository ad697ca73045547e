import { sql } from 'drizzle-orm';
import {
  boolean,
  index,
  integer,
  json,
  pgTable,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import { apps } from './apps';

export const experiments = pgTable(
  'experiments',
  {
    id: uuid().primaryKey().defaultRandom(),
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    /** What the app passes to its SDK's `variant`. */
    name: text().notNull(),
    /** Null for a randomised test of users, which exposures enter them in. */
    kind: text(),
    arms: text().array().notNull(),
    /** One for each arm. Null if they are equal. */
    weights: integer().array(),
    /** For how long a randomised test follows each user. */
    days: integer(),
    /** Null converts on a tap, or in a randomised test counts every goal. */
    goal: text(),
    startedAt: timestamp({ withTimezone: true }).notNull(),
    stoppedAt: timestamp({ withTimezone: true }),
    shipped: text(),
    /** The app's setting when it stopped. Null until the app changes that. */
    requireSignatures: boolean(),
    /** When its result became final. */
    keptAt: timestamp({ withTimezone: true }),
    /** For real and for debug devices. Null beside `keptAt` if it could no longer be worked out. */
    results: json().$type<Record<'real' | 'debug', object>>(),
  },
  (table) => [
    index().on(table.appId),
    // Phones know an experiment by its name alone.
    uniqueIndex('experiments_in_force')
      .on(table.appId, table.name)
      .where(sql`${table.stoppedAt} is null or ${table.shipped} is not null`),
  ],
);
