import { index, integer, pgTable, text, timestamp, uuid } from 'drizzle-orm/pg-core';
import { apps } from './apps';
import { createdAt } from './columns';
import { teams } from './teams';

/** SDK keys ship inside apps, so they are public and stored as they are. */
export const sdkKeys = pgTable(
  'sdk_keys',
  {
    key: text().primaryKey(),
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    expiresAt: timestamp({ withTimezone: true }),
    createdAt,
  },
  (table) => [index().on(table.appId)],
);

export const apiKeys = pgTable(
  'api_keys',
  {
    id: uuid().primaryKey().defaultRandom(),
    teamId: uuid()
      .notNull()
      .references(() => teams.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    hash: text().notNull().unique(),
    /** The key's last characters, to tell keys apart in a list. */
    hint: text().notNull(),
    /** Null is every scope, also those of later versions. */
    scopes: text().array(),
    /** Null is every app of the team. */
    appId: integer().references(() => apps.id, { onDelete: 'cascade' }),
    expiresAt: timestamp({ withTimezone: true }),
    lastUsedAt: timestamp({ withTimezone: true }),
    createdAt,
  },
  (table) => [index().on(table.teamId)],
);

export const shareLinks = pgTable(
  'share_links',
  {
    id: uuid().primaryKey().defaultRandom(),
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    hash: text().notNull().unique(),
    createdAt,
  },
  (table) => [index().on(table.appId)],
);
