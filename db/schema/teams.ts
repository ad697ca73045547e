import {
  bigint,
  boolean,
  index,
  pgEnum,
  pgTable,
  primaryKey,
  text,
  timestamp,
  uuid,
} from 'drizzle-orm/pg-core';
import { createdAt } from './columns';

export const users = pgTable('users', {
  id: uuid().primaryKey().defaultRandom(),
  /** In lower case. */
  email: text().notNull().unique(),
  passwordHash: text(),
  /** Whether the address is known to be theirs: by a mail, a sign-in provider or the operator. */
  verified: boolean().notNull().default(false),
  /** When someone proved the address and so took the account over. Until then it may have been another's. */
  claimedAt: timestamp({ withTimezone: true }),
  /** Set by the operator. The account keeps its memberships, and can do nothing with them. */
  disabledAt: timestamp({ withTimezone: true }),
  createdAt,
});

/** A cookie only names a row here, so deleting the row signs it out on every server. */
export const sessions = pgTable(
  'sessions',
  {
    id: uuid().primaryKey().defaultRandom(),
    userId: uuid()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    expiresAt: timestamp({ withTimezone: true }).notNull(),
    createdAt,
  },
  (table) => [index().on(table.userId)],
);

export const teams = pgTable('teams', {
  id: uuid().primaryKey().defaultRandom(),
  name: text().notNull(),
  /** Set by the operator, in place of TESSERA_MONTHLY_EVENTS. 0 is no cap. */
  monthlyEvents: bigint({ mode: 'number' }),
  createdAt,
});

export const role = pgEnum('role', ['owner', 'admin', 'viewer']);

export const memberships = pgTable(
  'memberships',
  {
    teamId: uuid()
      .notNull()
      .references(() => teams.id, { onDelete: 'cascade' }),
    userId: uuid()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    role: role().notNull(),
    createdAt,
  },
  (table) => [primaryKey({ columns: [table.teamId, table.userId] }), index().on(table.userId)],
);

export const invitations = pgTable(
  'invitations',
  {
    id: uuid().primaryKey().defaultRandom(),
    teamId: uuid()
      .notNull()
      .references(() => teams.id, { onDelete: 'cascade' }),
    invitedBy: uuid()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    email: text().notNull(),
    role: role().notNull(),
    hash: text().notNull().unique(),
    /** Only then does holding the link prove the address, since the inviter never saw it. */
    mailed: boolean().notNull(),
    expiresAt: timestamp({ withTimezone: true }).notNull(),
  },
  (table) => [index().on(table.teamId)],
);

export const auditEntries = pgTable(
  'audit_entries',
  {
    id: uuid().primaryKey().defaultRandom(),
    teamId: uuid()
      .notNull()
      .references(() => teams.id, { onDelete: 'cascade' }),
    actor: text().notNull(),
    action: text().notNull(),
    detail: text().notNull(),
    createdAt,
  },
  (table) => [index().on(table.teamId, table.createdAt)],
);
