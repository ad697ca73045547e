// The whole installation at a glance. Sharded tables are read apart from the others, and joined here.
import { statfs } from 'node:fs/promises';
import { sizeOnWorkers } from '@/db/citus/sizes';
import type { Query } from '@/db/connect';
import type { Flood, StoredFlood } from '@/server/analytics/alerts/floods/flood';
import { viewFlood } from '@/server/analytics/alerts/list-alerts';
import { QUIET_DAYS } from '@/server/analytics/alerts/store-alert';
import type { Outages } from '@/server/platform/outages';
import { DAY, monthOf } from '@/server/platform/time/days';
import type { State } from '@/server/storage/state';
import type { Storage } from '@/server/storage/storage';

/** A busy app always has events waiting, but not for this long. */
const BEHIND_SECONDS = 40;

export interface AppStatus {
  id: string;
  name: string;
  simulated: boolean;
  /** This month's, once they are counted. */
  events: number;
  pendingEvents: number;
  /** How long the oldest of them has waited. */
  lagSeconds: number;
  behind: boolean;
  rebuilding: boolean;
  /** How many events of an earlier release have been converted, while that goes on. */
  converting: State['conversion'];
  /** Its Citus worker is down, so its backlog and floods are unknown. */
  away: boolean;
  floods: Flood[];
}

export interface TeamStatus {
  id: string;
  name: string;
  owners: string[];
  /** This month's, with those of deleted apps. */
  events: number;
  /** 0 is none. */
  cap: number;
  apps: AppStatus[];
}

export interface Status {
  month: string;
  events: number;
  users: { all: number; disabled: string[] };
  /** The free space is known only for the embedded Postgres, and the size only while all Citus workers answer. */
  disk: { databaseBytes: number | null; freeBytes: number | null };
  /** Busiest first, and so are their apps. */
  teams: TeamStatus[];
}

interface Sources {
  sql: Query;
  outages: Pick<Outages, 'reachable' | 'isAway' | 'workersDown'>;
  storage: Pick<Storage, 'session'>;
  defaultCap: number;
  /** Where the embedded Postgres lives. */
  dataDir: string | undefined;
}

export async function readStatus(sources: Sources): Promise<Status> {
  const { sql, defaultCap } = sources;
  const month = monthOf(Date.now());
  const teams = await sql<Omit<TeamStatus, 'apps'>[]>`
    select id, name, coalesce(monthly_events, ${defaultCap})::float8 as cap,
      (select coalesce(sum(events - simulated), 0)::float8 from usage where team_id = teams.id and month = ${month}) as events,
      to_json(array(
        select email from memberships join users on users.id = user_id
        where team_id = teams.id and role = 'owner' order by email
      )) as owners
    from teams order by events desc, name, id`;
  const apps = await readApps(sources, month);
  const [users = { all: 0, disabled: [] }] = await sql<Status['users'][]>`
    select count(*)::int as "all",
      coalesce(json_agg(email order by email) filter (where disabled_at is not null), '[]') as disabled
    from users`;
  return {
    month,
    events: teams.reduce((sum, { events }) => sum + events, 0),
    users,
    disk: await readDisk(sources),
    teams: teams.map((team) => ({ ...team, apps: apps.get(team.id) ?? [] })),
  };
}

/** By team. */
async function readApps(sources: Sources, month: string): Promise<Map<string, AppStatus[]>> {
  const { sql, outages } = sources;
  const rows = await sql<{ id: number; teamId: string; name: string; simulated: boolean; events: number }[]>`
    select id, apps.team_id as "teamId", name, apps.simulated, coalesce(events - usage.simulated, 0)::float8 as events
    from apps left join usage on app_id = id and month = ${month} order by events desc, name, id`;
  const backlogs = await sql<{ id: number; pendingEvents: number; since: number }[]>`
    select app_id as id, sum(size)::float8 as "pendingEvents", date_part('epoch', now() - min(created_at)) as since
    from event_queue where ${outages.reachable(sql)} group by app_id`;
  const states = await sql<{ id: number; conversion: State['conversion'] }[]>`
    select app_id as id, conversion from storage_states where (rebuild or conversion is not null) and ${outages.reachable(sql)}`;
  const backlogOf = new Map(backlogs.map((row) => [row.id, row]));
  const stateOf = new Map(states.map((row) => [row.id, row]));
  const floods = await readFloods(sources);

  const byTeam = new Map<string, AppStatus[]>();
  for (const { id, teamId, ...app } of rows) {
    const { pendingEvents = 0, since = 0 } = backlogOf.get(id) ?? {};
    const conversion = stateOf.get(id)?.conversion ?? null;
    const status: AppStatus = {
      id: String(id),
      ...app,
      pendingEvents,
      lagSeconds: Math.max(0, Math.floor(since)),
      behind: since >= BEHIND_SECONDS,
      rebuilding: stateOf.has(id),
      converting: conversion && { done: conversion.done, total: conversion.total },
      away: outages.isAway(id),
      floods: floods.get(id) ?? [],
    };
    byTeam.set(teamId, [...(byTeam.get(teamId) ?? []), status]);
  }
  return byTeam;
}

/** By app, the last week's floods whose events are still there. */
async function readFloods({ sql, outages, storage }: Sources): Promise<Map<number, Flood[]>> {
  const rows = await sql<{ appId: number; flood: StoredFlood }[]>`
    select app_id as "appId", flood from alerts
    where flood is not null and day >= ${Math.floor(Date.now() / DAY) - QUIET_DAYS} order by day desc, key`;
  const byApp = new Map<number, Flood[]>();
  for (const { appId, flood: stored } of rows.filter((row) => !outages.isAway(row.appId))) {
    const { deleted, ...flood } = await storage.session((session) => viewFlood(session, appId, stored));
    if (!deleted) byApp.set(appId, [...(byApp.get(appId) ?? []), flood]);
  }
  return byApp;
}

async function readDisk({ sql, outages, dataDir }: Sources): Promise<Status['disk']> {
  const [own] = await sql<{ bytes: number }[]>`select pg_database_size(current_database())::float8 as bytes`;
  const onWorkers = outages.workersDown > 0 ? null : await sizeOnWorkers(sql);
  const disk = dataDir === undefined ? undefined : await statfs(dataDir);
  return {
    databaseBytes: own && onWorkers !== null ? own.bytes + onWorkers : null,
    freeBytes: disk ? disk.bavail * disk.bsize : null,
  };
}
