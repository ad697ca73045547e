import { teams } from '@/db/schema/teams';
import { createApp, type NewApp } from '@/server/accounts/apps/create-app';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { listSdkKeys } from '@/server/accounts/keys/sdk-keys';
import type { Services } from '@/server/boot/services';
import { required } from '@/server/platform/required';
import { DAY, formatDay } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';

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

export const datesOf = ({ from, to }: Range): string => `from=${formatDay(from)}&to=${formatDay(to)}`;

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
