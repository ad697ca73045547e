import { boolean, pgTable, text } from 'drizzle-orm/pg-core';

/** One row, about the database as a whole. */
export const installation = pgTable('installation', {
  id: boolean().primaryKey().default(true),
  /** A value sealed under TESSERA_SECRET, so that a start with another secret is noticed. */
  secretCheck: text().notNull(),
  /** Set up by release 0.1.0, which took unsafe settings. Here they get a warning instead of a refusal. */
  lenient: boolean().notNull().default(false),
});
