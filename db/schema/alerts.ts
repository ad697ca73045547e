import {
  bigint,
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  timestamp,
  unique,
  uuid,
} from 'drizzle-orm/pg-core';
import { apps } from './apps';

export const alerts = pgTable(
  'alerts',
  {
    id: uuid().primaryKey().defaultRandom(),
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    /** What it is about. Two servers that find the same thing make one alert. */
    key: text().notNull(),
    day: integer().notNull(),
    type: text().notNull(),
    kind: text(),
    message: text().notNull(),
    /** For a flood: its label, and which events bring it. */
    flood: jsonb(),
  },
  (table) => [unique().on(table.appId, table.key)],
);

export const alertChannels = pgTable('alert_channels', {
  appId: integer()
    .primaryKey()
    .references(() => apps.id, { onDelete: 'cascade' }),
  /** To the team's admins and owners. */
  mail: boolean().notNull(),
  /** The address and the signing secret, encrypted: a webhook's address is often a secret too. */
  sealedWebhook: text(),
});

export const alertDeliveries = pgTable(
  'alert_deliveries',
  {
    alertId: uuid()
      .notNull()
      .references(() => alerts.id, { onDelete: 'cascade' }),
    /** An email address, or `webhook`. */
    recipient: text().notNull(),
    attempts: integer().notNull().default(0),
    /** Null once it has been sent or given up. */
    dueAt: timestamp({ withTimezone: true }).defaultNow(),
    problem: text(),
  },
  (table) => [primaryKey({ columns: [table.alertId, table.recipient] }), index().on(table.dueAt)],
);

/** How far each app's events have been checked for floods. The numbers are epochs of its storage. */
export const floodChecks = pgTable('flood_checks', {
  appId: integer()
    .primaryKey()
    .references(() => apps.id, { onDelete: 'cascade' }),
  /** What the app had before this came over an unknown time, so none of it counts as recent. */
  since: bigint({ mode: 'number' }).notNull(),
  checked: bigint({ mode: 'number' }).notNull(),
  dueAt: timestamp({ withTimezone: true }).notNull().defaultNow(),
});
