import { bigint, index, integer, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';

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
