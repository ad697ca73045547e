import * as z from 'zod';
import type { Query } from '@/db/connect';
import type { Statement } from '@/db/pipeline';
import { text } from '@/server/model/labels/text';

export const ENVIRONMENTS = ['production', 'sandbox'] as const;
export type Environment = (typeof ENVIRONMENTS)[number];

export const ACTIVITY_PREFIX = 'activity ';

export const activityTarget = (activityId: string): string => ACTIVITY_PREFIX + activityId;
/** The length keeps one id and kind from reading as another. */
export const startTarget = (device: string, kind: string): string =>
  `start ${[...device].length}:${device} ${kind}`;
/** Stands for the activity that this push starts, until the device reports its id. */
export const unreportedTarget = (startId: string): string => `unreported ${startId}`;

export const activityIdOf = (target: string): string | null =>
  target.startsWith(ACTIVITY_PREFIX) ? target.slice(ACTIVITY_PREFIX.length) : null;

/** `Data` used to print as `<0a1b2c3d 4e5f…>`, and apps still send that. */
export const tokenSchema = text
  .overwrite((token) => token.replace(/[\s<>]/g, '').toLowerCase())
  .regex(/^([\da-f]{2}){1,512}$/, "must be the token's bytes in hex");

export const environmentSchema = text
  .overwrite((name) =>
    name
      .trim()
      .toLowerCase()
      .replace(/^development$/, 'sandbox'),
  )
  .pipe(z.enum(ENVIRONMENTS, 'must be production or sandbox'));

/** As an event brought it. Without an `activityId` it starts activities of its kind. */
export interface SentToken {
  eventId: string;
  at: number;
  kind: string;
  activityId: string | undefined;
  token: string;
  environment: Environment;
}

/** The newest for each target wins, in whatever order they arrive. */
export function storeTokens(
  sql: Query,
  tokens: (SentToken & { appId: number; device: string; debug: boolean })[],
): Statement {
  const rows = tokens.map((each) => ({
    ...each,
    target: each.activityId ? activityTarget(each.activityId) : startTarget(each.device, each.kind),
  }));
  return sql`
    insert into push_tokens (app_id, target, device, debug, kind, token, environment, at, event_id)
    select distinct on ("appId", target) "appId", target, device, debug, kind, token, environment, to_timestamp(at / 1000), "eventId"
    from json_to_recordset(${JSON.stringify(rows)}::json)
      as sent ("appId" int, target text, device text, debug bool, kind text, token text, environment text, at float8, "eventId" uuid)
    order by "appId", target, at desc, "eventId" desc
    on conflict (app_id, target) do update
    set device = excluded.device, debug = excluded.debug, kind = excluded.kind, token = excluded.token, environment = excluded.environment,
      at = excluded.at, event_id = excluded.event_id, received_at = excluded.received_at
    where (excluded.at, excluded.event_id) > (push_tokens.at, push_tokens.event_id) and excluded.event_id <> push_tokens.event_id`;
}

export interface StoredToken {
  target: string;
  device: string;
  debug: boolean;
  kind: string;
  environment: Environment;
  /** By APNs. */
  retired: boolean;
}

/** By target. */
export async function readTokens(
  sql: Query,
  appId: number,
  targets: string[],
): Promise<Map<string, StoredToken>> {
  if (targets.length === 0) return new Map();
  const tokens = await sql<StoredToken[]>`
    select target, device, debug, kind, environment, token is null as retired
    from push_tokens where app_id = ${appId} and target = any(${targets}::text[])`;
  return new Map(tokens.map((token) => [token.target, token]));
}
