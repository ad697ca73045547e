// The apps that the benchmark measures, filled through the real ingest code.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { teams } from '@/db/schema/teams';
import { createApp } from '@/server/accounts/apps/create-app';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { createSdkKey } from '@/server/accounts/keys/sdk-keys';
import type { Services } from '@/server/boot/services';
import { BENCHMARK_FLEET, type FleetOptions, QUIET_BENCHMARK_FLEET } from '@/server/demo/options';
import { sendFleet } from '@/server/demo/send-fleet';
import { listLinks } from '@/server/links/list-links';
import { required } from '@/server/platform/required';
import { DAY } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';
import { progress } from './table';

export interface FilledApp {
  id: number;
  sdkKey: string;
  apiKey: string;
  events: number;
  fleet: FleetOptions;
  range: Range;
}

export interface Dataset {
  busy: FilledApp;
  /** The same devices, with about a tenth of the events. */
  quiet: FilledApp;
}

/** A folder that an earlier run has filled is used as it is. */
export async function prepareDataset(services: Services, dataDir: string, devices: number): Promise<Dataset> {
  const file = join(dataDir, 'dataset.json');
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as Dataset;

  services.folds.start();
  // It ends with yesterday, which leaves today to the ingest measurements.
  const end = Date.now() - (Date.now() % DAY) - 1;
  const busy = await fill(services, { ...BENCHMARK_FLEET, devices, end });
  const quiet = await fill(services, { ...QUIET_BENCHMARK_FLEET, devices, end });
  await services.sql`vacuum analyze`;
  const dataset = { busy, quiet };
  writeFileSync(file, JSON.stringify(dataset));
  return dataset;
}

async function fill(services: Services, options: Omit<FleetOptions, 'links'>): Promise<FilledApp> {
  const { db, folds } = services;
  const [team] = await db.insert(teams).values({ name: 'Benchmark' }).returning();
  const teamId = required(team, 'the team').id;
  const { id } = await createApp(services, teamId, {
    name: 'Fleet',
    timezone: options.timezone,
    simulated: true,
  });

  let tenths = 0;
  const events = await sendFleet(services, id, options, (fraction) => {
    if (Math.floor(fraction * 10) > tenths) progress(`Loading a fleet: ${++tenths * 10}%`);
  });
  await folds.drain(id);
  const to = Math.floor(options.end / DAY);
  return {
    id,
    events,
    sdkKey: await createSdkKey(db, id),
    apiKey: await createApiKey(db, teamId, { name: 'Benchmark' }),
    fleet: { ...options, links: await listLinks(services, id) },
    range: { from: to - options.days + 1, to },
  };
}
