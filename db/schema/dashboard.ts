import {
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  timestamp,
  uuid,
} from 'drizzle-orm/pg-core';
import { apps } from './apps';
import { users } from './teams';

/** Short lists of what arrived last, newest first, for the event log. Reports never read them. */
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

/** The team's screenshot under a tap map. */
export const tapMapImages = pgTable(
  'tap_map_images',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    kind: text().notNull(),
    family: text().notNull(),
    /** Found from the content, never taken from the upload. */
    type: text({ enum: ['image/png', 'image/jpeg'] }).notNull(),
    base64: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.kind, table.family] })],
);

/** Addresses of the Explore page that a team has named. */
export const savedViews = pgTable(
  'saved_views',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    page: text().$type<'explore' | 'funnel'>().notNull().default('explore'),
    name: text().notNull(),
    query: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.page, table.name] })],
);

/** Who gets an app's weekly mail. */
export const weeklyMails = pgTable(
  'weekly_mails',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    userId: uuid()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    /** In the link that stops the mail. It can do nothing else, and each mail needs it, so it is not hashed. */
    token: text().notNull().unique(),
    dueAt: timestamp({ withTimezone: true }).notNull(),
    /** A stopped mail keeps its row, so that the links in earlier mails work when it is on again. */
    subscribed: boolean().notNull().default(true),
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.userId] }),
    index().on(table.dueAt),
    index().on(table.userId),
  ],
);
