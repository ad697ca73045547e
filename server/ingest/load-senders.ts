import { shardsOfApps } from '@/db/citus/workers';
import type { Connection } from '@/db/connect';
import { findCappedTeams } from '@/server/accounts/teams/usage';
import { Keyring } from '@/server/links/keyring';
import { type App, findApps } from '@/server/model/app';
import type { Outages } from '@/server/platform/outages';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Horizon } from '@/server/storage/horizon';
import { firstIdAt } from '@/server/storage/ids';

/** An app, with all that ingest needs to know of it. */
export interface Sender {
  app: App;
  keyring: Keyring;
  horizon: Horizon | null;
  /** Version 7 ids below this one may have left the table of ids. */
  oldestId: string;
  /** Whether its team has used up this month's events. */
  capped: boolean;
  /** The Citus shard that holds it, or null on plain Postgres. */
  shard: number | null;
  /** Set by the simulated fleet alone. What is sent to a sample app with its SDK key counts like any event. */
  simulated?: boolean;
}

interface Limits {
  horizon: Horizon | null;
  idsBefore: number;
}

export interface SenderSources extends Connection {
  vault: Vault;
  outages: Outages;
  defaultCap: number;
}

/** Reads many apps at once. What can fail for one app or one shard is left until that app is asked for. */
export async function loadSenders(
  { db, sql, vault, outages, defaultCap }: SenderSources,
  appIds: number[],
): Promise<(appId: number) => Promise<Sender | undefined>> {
  if (appIds.length === 0) return () => Promise.resolve(undefined);
  const [apps, keyringOf, shards] = await Promise.all([
    findApps(db, appIds),
    Keyring.loadAll({ db, vault }, appIds),
    shardsOfApps(sql, appIds),
  ]);
  const cappedTeams = await findCappedTeams(sql, [...new Set(apps.map(({ teamId }) => teamId))], defaultCap);
  const appsById = new Map(apps.map((app) => [app.id, app]));

  const limitsByShard = new Map<number | undefined, Promise<Map<number, Limits>>>();
  async function readLimits(shard: number | undefined): Promise<Map<number, Limits>> {
    const rows = await sql<(Limits & { appId: number })[]>`
      select app_id as "appId", horizon, ids_before::float8 as "idsBefore" from storage_states
      where app_id = any(${appIds.filter((id) => shards.get(id) === shard)}::int[])`;
    return new Map(rows.map((row) => [row.appId, row]));
  }

  return async (appId) => {
    outages.refuseIfAway(appId);
    const [app, shard] = [appsById.get(appId), shards.get(appId)];
    if (!app) return undefined;
    const limits = limitsByShard.get(shard) ?? readLimits(shard);
    limitsByShard.set(shard, limits);
    const { horizon = null, idsBefore = 0 } = (await limits).get(appId) ?? {};
    return {
      app,
      horizon,
      oldestId: firstIdAt(idsBefore),
      keyring: await keyringOf(appId),
      capped: cappedTeams.has(app.teamId),
      shard: shard ?? null,
    };
  };
}
