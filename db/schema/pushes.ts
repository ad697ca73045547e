import { sql } from 'drizzle-orm';
import {
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  smallint,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import { apps } from './apps';
import { createdAt } from './columns';

export const apnsKeys = pgTable(
  'apns_keys',
  {
    appId: integer()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    teamId: text().notNull(),
    keyId: text().notNull(),
    bundleId: text().notNull(),
    /** The .p8, encrypted under TESSERA_SECRET. */
    sealedKey: text().notNull(),
    /** By environment, why APNs refused this key. Nothing more is sent there until it is entered again. */
    refusals: jsonb().$type<Record<string, string>>().notNull().default({}),
    /** The key for `both` serves an environment that has none of its own. */
    environment: text().$type<'both' | 'production' | 'sandbox'>().notNull().default('both'),
  },
  (table) => [primaryKey({ columns: [table.appId, table.environment] })],
);

/** What the events of the last days say of each Live Activity. Reports do not read it. */
export const activities = pgTable(
  'activities',
  {
    appId: integer().notNull(),
    device: text().notNull(),
    debug: boolean().notNull().default(false),
    activityId: text().notNull(),
    /** These four are of its newest event. */
    at: timestamp({ withTimezone: true }).notNull(),
    eventId: uuid().notNull(),
    kind: text().notNull(),
    state: text().notNull(),
    /** These three are of its newest event with a reference. */
    reference: text(),
    referenceAt: timestamp({ withTimezone: true }),
    referenceEventId: uuid(),
    /** Null while it is only pending. */
    startedAt: timestamp({ withTimezone: true }),
    /** Whether any of its events is `ended` or `dismissed`. */
    ended: boolean().notNull(),
    createdAt,
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.activityId, table.device] }),
    index('activities_by_device').on(table.appId, table.device),
    index('activities_by_reference')
      .on(table.appId, table.reference)
      .where(sql`${table.reference} is not null`),
  ],
);

/** The newest token of each activity, and of each device and kind for starting one. */
export const pushTokens = pgTable(
  'push_tokens',
  {
    appId: integer().notNull(),
    target: text().notNull(),
    device: text().notNull(),
    debug: boolean().notNull().default(false),
    kind: text().notNull(),
    /** Null once APNs has retired it. */
    token: text(),
    environment: text().notNull(),
    /** Of the event that brought it. */
    at: timestamp({ withTimezone: true }).notNull(),
    eventId: uuid().notNull(),
    receivedAt: timestamp({ withTimezone: true }).notNull().defaultNow(),
  },
  (table) => [primaryKey({ columns: [table.appId, table.target] }), index().on(table.appId, table.device)],
);

/** A job while it is queued, and its outcome after. */
export const pushes = pgTable(
  'pushes',
  {
    appId: integer().notNull(),
    id: uuid().notNull(),
    target: text().notNull(),
    /** Null for a push that the team sent itself. */
    device: text(),
    debug: boolean().notNull(),
    kind: text(),
    event: text().notNull(),
    status: text().notNull(),
    reason: text(),
    /** Dropped with the outcome, since a state can be personal. */
    payload: text(),
    priority: smallint(),
    attempts: smallint().notNull().default(0),
    sending: boolean().notNull().default(false),
    dueAt: timestamp({ withTimezone: true }),
    finishedAt: timestamp({ withTimezone: true }),
    idempotencyKey: text(),
    requestHash: text(),
    createdAt,
    /** Of a start, and of a push that waits for the activity of that start to be reported. */
    reference: text(),
    /** Set, in place of `dueAt`, while it waits for its activity's token. */
    waitsUntil: timestamp({ withTimezone: true }),
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.id] }),
    index('pushes_by_target').on(table.appId, table.target, table.status, table.createdAt),
    index('pushes_by_time').on(table.appId, table.createdAt),
    // Only a query by time can use it. Postgres takes it for empty, and would scan it for any look-up of a queued push.
    index('pushes_due')
      .on(table.appId, table.dueAt)
      .where(sql`${table.status} = 'queued' and ${table.dueAt} is not null`),
    index('pushes_waiting')
      .on(table.appId, table.waitsUntil)
      .where(sql`${table.waitsUntil} is not null and ${table.finishedAt} is null`),
    index('pushes_ends')
      .on(table.appId, table.target)
      .where(sql`${table.event} = 'end'`),
    index('pushes_by_reference')
      .on(table.appId, table.reference)
      .where(sql`${table.reference} is not null`),
    uniqueIndex('pushes_by_idempotency_key')
      .on(table.appId, table.idempotencyKey)
      .where(sql`${table.idempotencyKey} is not null`),
  ],
);

/** A request to a reference makes any number of pushes, even none, so its Idempotency-Key is kept apart from them. */
export const referenceRequests = pgTable(
  'reference_requests',
  {
    appId: integer().notNull(),
    idempotencyKey: text().notNull(),
    requestHash: text().notNull(),
    pushIds: uuid().array().notNull(),
    createdAt,
  },
  (table) => [
    primaryKey({ columns: [table.appId, table.idempotencyKey] }),
    index('reference_requests_by_time').on(table.appId, table.createdAt),
  ],
);
