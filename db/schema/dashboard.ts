import { integer, jsonb, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import { apps } from './apps';

/** Short lists of what arrived last, newest first, for the Live page. Reports never read them. */
export const journals = pgTable(
  'journals',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    list: text().notNull(),
    entries: jsonb().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.list] })],
);

/** In shares of the widget's width and height, from 0 to 1. */
export interface PlacedRegion {
  region: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Where a team has placed the regions of one kind at one size. */
export const tapMaps = pgTable(
  'tap_maps',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    kind: text().notNull(),
    /** Empty for widgets that have none. */
    family: text().notNull(),
    regions: jsonb().$type<PlacedRegion[]>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.kind, table.family] })],
);
