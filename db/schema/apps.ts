import { boolean, index, integer, pgTable, text, uuid } from 'drizzle-orm/pg-core';
import { createdAt } from './columns';
import { teams } from './teams';

export const apps = pgTable(
  'apps',
  {
    /** Four bytes rather than a UUID, because every event row and index entry repeats it. */
    id: integer().primaryKey(),
    teamId: uuid()
      .notNull()
      .references(() => teams.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    timezone: text().notNull(),
    retentionDays: integer().notNull().default(400),
    requireSignatures: boolean().notNull().default(false),
    simulated: boolean().notNull().default(false),
    createdAt,
  },
  (table) => [index().on(table.teamId)],
);
