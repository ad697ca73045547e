import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { teams } from '@/db/schema/teams';
import { createApp, type NewApp } from '@/server/accounts/apps/create-app';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { listSdkKeys } from '@/server/accounts/keys/sdk-keys';
import type { Services } from '@/server/boot/services';
import { required } from '@/server/platform/required';
import { DAY } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import type { Site } from '../site';

export interface BenchApp {
  id: number;
  sdkKey: string;
  apiKey: string;
}

export interface FilledApp extends BenchApp {
  events: number;
  range: Range;
}

/** Data sets end with yesterday, which leaves today to the ingest measurements. */
export const endOfYesterday = (): number => Date.now() - (Date.now() % DAY) - 1;

export function rangeOf({ end, days }: { end: number; days: number }): Range {
  const to = Math.floor(end / DAY);
  return { from: to - days + 1, to };
}

export async function newTeam({ db }: Pick<Services, 'db'>): Promise<string> {
  const [team] = await db.insert(teams).values({ name: 'Benchmark' }).returning();
  return required(team, 'the team').id;
}

/** An empty app, by default in a team of its own. */
export async function newApp(
  services: Pick<Services, 'db' | 'vault'>,
  { team, ...fields }: Partial<NewApp> & { team?: string } = {},
): Promise<BenchApp> {
  const { db } = services;
  const teamId = team ?? (await newTeam(services));
  const { id } = await createApp(services, teamId, {
    name: 'Fleet',
    timezone: 'UTC',
    simulated: true,
    ...fields,
  });
  return {
    id,
    sdkKey: required((await listSdkKeys(db, id))[0], 'the SDK key').key,
    apiKey: await createApiKey(db, teamId, { name: 'Benchmark' }),
  };
}

/** Fills an app, unless an earlier run has left one of this name. Either way its rollups are up to date. */
export async function keptApp(
  site: Site,
  name: string,
  fill: (services: Services) => Promise<FilledApp>,
): Promise<FilledApp> {
  const file = join(site.dataDir, `${name}.json`);
  const isKept = existsSync(file);
  const app = await site.withServices(async (services) => {
    const filled = isKept ? (JSON.parse(readFileSync(file, 'utf8')) as FilledApp) : await fill(services);
    writeFileSync(file, JSON.stringify(filled));
    await services.storage.drain(filled.id);
    return filled;
  });
  if (!isKept) await site.sql`vacuum analyze`;
  return app;
}
