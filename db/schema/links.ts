import { sql } from 'drizzle-orm';
import { integer, jsonb, pgTable, primaryKey, text, timestamp, uniqueIndex } from 'drizzle-orm/pg-core';
import { apps } from './apps';
import { createdAt } from './columns';

export interface LinkLabels {
  kind: string;
  surface: string;
  region?: string;
  family?: string;
  variant?: string;
  config?: Record<string, string>;
}

export const signingKeys = pgTable(
  'signing_keys',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    id: text().notNull(),
    /** Encrypted under TESSERA_SECRET. */
    sealedSecret: text().notNull(),
    revokedAt: timestamp({ withTimezone: true }),
    createdAt,
  },
  (table) => [primaryKey({ columns: [table.appId, table.id] })],
);

/** Tokens are not stored: each is signed afresh with the app's newest key. */
export const links = pgTable(
  'links',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    id: text().notNull(),
    name: text(),
    destination: text().notNull(),
    labels: jsonb().$type<LinkLabels>().notNull(),
    /** A hash of destination and labels. */
    fingerprint: text().notNull(),
    revokedAt: timestamp({ withTimezone: true }),
    createdAt,
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.id] }),
    uniqueIndex('links_live_fingerprint')
      .on(table.appId, table.fingerprint)
      .where(sql`${table.revokedAt} is null`),
  ],
);
