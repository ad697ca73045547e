import { desc, eq, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { auditEntries } from '@/db/schema/teams';
import { isObject } from '@/server/model/labels/config';

const ENTRIES_A_PAGE = 50;
const MAX_VALUE_LENGTH = 500;

/** Only these are logged, so that no secret or device id can be. */
const LOGGED = [
  'name',
  'domainId',
  'email',
  'role',
  'scopes',
  'days',
  'kind',
  'destination',
  'linkId',
  'keyId',
  'timezone',
  'retentionDays',
  'requireSignatures',
  'recordDestinations',
  'shipped',
  'host',
  'bundleId',
  'from',
  'to',
  'type',
  'filters',
  'debug',
  'events',
];

export interface Change {
  actor: string;
  action: string;
  app?: string;
  /** The result and the validated input, never a request as it was sent. The first to hold a name gives its value. */
  about: unknown[];
}

export interface AuditEntry extends Record<'id' | 'actor' | 'action' | 'detail', string> {
  at: string;
}

export async function recordAudit(
  db: Db,
  teamId: string,
  { actor, action, app, about }: Change,
): Promise<void> {
  const sources = about.filter(isObject);
  const facts = LOGGED.flatMap((name) => {
    const value = sources.find((source) => source[name] != null && source[name] !== '')?.[name];
    return value === undefined ? [] : `${name} ${quote(value)}`;
  });
  const detail = [app && `app ${quote(app)}`, ...facts].filter(Boolean).join(', ');
  // The change may have been the team's deletion. Unlike now(), the clock orders the entries of one transaction.
  await db.execute(
    sql`insert into audit_entries (team_id, actor, action, detail, created_at)
      select id, ${actor}, ${action}, ${detail}, clock_timestamp() from teams where id = ${teamId}`,
  );
}

/** Each value is cut by itself, so that a long one cannot push the others out. */
function quote(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH).toWellFormed()}…` : text;
}

/** Newest first. */
export async function listAudit(
  db: Db,
  teamId: string,
  page: number,
): Promise<{ entries: AuditEntry[]; hasMore: boolean }> {
  const rows = await db
    .select()
    .from(auditEntries)
    .where(eq(auditEntries.teamId, teamId))
    .orderBy(desc(auditEntries.createdAt))
    .offset(page * ENTRIES_A_PAGE)
    .limit(ENTRIES_A_PAGE + 1);
  const entries = rows.slice(0, ENTRIES_A_PAGE).map(({ id, actor, action, detail, createdAt }) => ({
    id,
    actor,
    action,
    detail,
    at: createdAt.toISOString(),
  }));
  return { entries, hasMore: rows.length > entries.length };
}
