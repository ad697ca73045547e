import { boolean, index, integer, json, pgTable, text, timestamp, uuid } from 'drizzle-orm/pg-core';
import { createdAt } from './columns';
import { teams } from './teams';

export const apps = pgTable(
  'apps',
  {
    /** Four bytes rather than a UUID, because every event's id repeats it. */
    id: integer().primaryKey(),
    teamId: uuid()
      .notNull()
      .references(() => teams.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    timezone: text().notNull(),
    retentionDays: integer().notNull().default(400),
    requireSignatures: boolean().notNull().default(false),
    recordDestinations: boolean().notNull().default(false),
    /** The one that revenue is reported in. */
    currency: text(),
    /** What one unit of each other currency is worth in it. */
    rates: json().$type<Record<string, number>>().notNull().default({}),
    simulated: boolean().notNull().default(false),
    createdAt,
  },
  (table) => [index().on(table.teamId)],
);

/**
 * Apps that were deleted, or got another zone or retention, until storage has been told. A trigger on `apps` writes
 * the rows, so that a cascade or a server of an older release cannot leave one out.
 */
export const appChanges = pgTable('app_changes', {
  id: uuid().primaryKey().defaultRandom(),
  /** No foreign key, since the app may be gone. */
  app: integer().notNull(),
});

/** Apps that someone has asked about lately, on any server. Their reports are kept current. */
export const watchedApps = pgTable('watched_apps', {
  appId: integer()
    .primaryKey()
    .references(() => apps.id, { onDelete: 'cascade' }),
  until: timestamp({ withTimezone: true }).notNull(),
});
