import { sql } from 'drizzle-orm';
import { integer, jsonb, pgTable, text, timestamp, unique, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import { apps } from './apps';
import { createdAt } from './columns';

export interface AndroidApp {
  package: string;
  fingerprints: string[];
}

/** Any app may claim a host, so that a false claim cannot keep its owner out. Only one can prove it. */
export const linkDomains = pgTable(
  'link_domains',
  {
    id: uuid().primaryKey().defaultRandom(),
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    host: text().notNull(),
    appleAppIds: text().array().notNull(),
    androidPackage: text(),
    androidFingerprints: text().array().notNull(),
    /** Those after the first, which has the two columns above. */
    moreAndroidApps: jsonb().$type<AndroidApp[]>().notNull().default([]),
    fallbackUrl: text(),
    verifiedAt: timestamp({ withTimezone: true }),
    createdAt,
  },
  (table) => [
    unique().on(table.appId, table.host),
    uniqueIndex('link_domains_verified_host')
      .on(table.host)
      .where(sql`verified_at is not null`),
  ],
);
