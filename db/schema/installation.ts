import { boolean, pgTable, text } from 'drizzle-orm/pg-core';

/** One row, about the database as a whole. */
export const installation = pgTable('installation', {
  id: boolean().primaryKey().default(true),
  /** A value sealed under TESSERA_SECRET, so that a start with another secret is noticed. */
  secretCheck: text().notNull(),
});
