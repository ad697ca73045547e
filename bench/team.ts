// A team of apps that record destinations.
import { join } from 'node:path';
import { BENCHMARK_FLEET } from '@/server/demo/options';
import { required } from '@/server/platform/required';
import { PlainFile } from './baselines/plain-file';
import { Client } from './client';
import { datesOf, type FilledApp, newApp, newTeam } from './data/apps';
import { loadFleet } from './data/fleet';
import { race } from './race';
import { reportResult } from './reports';
import type { Site } from './site';
import { count, type Result, sum } from './table';

const APPS = 10;
/** Of the fleet's devices, in all apps together. */
const SHARE = 0.02;

function loadTeam(site: Site, devices: number): Promise<FilledApp[]> {
  return site.withServices(async (services) => {
    const fields = { team: await newTeam(services), simulated: false, recordDestinations: true };
    const apps: FilledApp[] = [];
    for (let seed = 1; seed <= APPS; seed++)
      apps.push(
        await loadFleet(services, await newApp(services, fields), { ...BENCHMARK_FLEET, seed, devices }),
      );
    return apps;
  });
}

/** `folder` is for scratch files. */
export async function* measureTeam(site: Site, fleetDevices: number, folder: string): AsyncGenerator<Result> {
  const apps = await loadTeam(site, (fleetDevices * SHARE) / APPS);
  const server = await site.server();
  const clients = apps.map((app) => new Client(server, app));
  const client = required(clients[0], 'an app');
  const file = await PlainFile.open(join(folder, 'team.parquet'), clients);
  const queries = {
    [`A team's taps and opens by day, ${APPS} apps with ${count(sum(apps.map(({ events }) => events)))} events`]:
      'metrics=taps,tapDevices,opens&by=day',
    "That team's taps by destination": 'metrics=taps,tapDevices&by=destination',
  };
  try {
    for (const [measure, query] of Object.entries(queries))
      yield reportResult(
        measure,
        await race(client, file, `${query}&${datesOf(client.app.range)}`, '/api/v1/report'),
      );
  } finally {
    file.close();
  }
}
