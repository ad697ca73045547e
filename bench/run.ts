import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Services } from '@/server/boot/services';
import { BENCHMARK_FLEET, QUIET_BENCHMARK_FLEET } from '@/server/demo/options';
import { Client } from './client';
import { type FilledApp, keptApp } from './data/apps';
import { loadFleet } from './data/fleet';
import { loadTaps } from './data/taps';
import { Site } from './site';

const QUICK_DEVICES = 4000;
/** They make ten million taps. */
const TAPPING_DEVICES = 200_000;

export interface Options {
  quick?: boolean;
  keep?: string;
  database?: string;
  seconds?: number;
}

/** The large data sets have a database each, which can be kept. The others are always new. */
const KEPT = ['fleet', 'taps'];
type SiteName = 'fleet' | 'taps' | 'apps' | 'team' | 'ingest' | 'pushes';

export interface Dataset {
  site: Site;
  app: FilledApp;
}

/** Gives each part the data that it asks for. One database runs at a time. */
export class Run {
  private readonly temporary = mkdtempSync(join(tmpdir(), 'tessera-bench-'));
  private readonly loads = new Map<string, Promise<FilledApp>>();
  private current?: { name: SiteName; site: Site };
  /** In the fleet. */
  readonly devices: number;
  /** The size of each data set that was used. */
  readonly sizes = new Map<string, number>();

  constructor(readonly options: Options) {
    this.devices = options.quick ? QUICK_DEVICES : BENCHMARK_FLEET.devices;
    // Under root, the embedded Postgres runs as another user, who must be able to pass through.
    chmodSync(this.temporary, 0o711);
  }

  /** How long a load lasts whose full length is `full`. */
  seconds(full: number): number {
    return this.options.seconds ?? (this.options.quick ? 3 : full);
  }

  async site(name: SiteName): Promise<Site> {
    if (this.current?.name === name) return this.current.site;
    await this.closeSite();
    const { keep = this.temporary, database } = this.options;
    // A given database has one secret, and so one folder.
    const folder = database ? keep : join(KEPT.includes(name) ? keep : this.temporary, name);
    this.current = { name, site: await Site.open(folder, database) };
    return this.current.site;
  }

  fleet(): Promise<Dataset> {
    const preset = { ...BENCHMARK_FLEET, devices: this.devices };
    return this.dataset('fleet', 'fleet', (services) => loadFleet(services, preset));
  }

  /** The same devices, with about a tenth of the events. */
  quietFleet(): Promise<Dataset> {
    const preset = { ...QUIET_BENCHMARK_FLEET, devices: this.devices };
    return this.dataset('fleet', 'quiet-fleet', (services) => loadFleet(services, preset));
  }

  taps(): Promise<Dataset> {
    const devices = this.options.quick ? QUICK_DEVICES : TAPPING_DEVICES;
    return this.dataset('taps', 'taps', (services, { sql }) => loadTaps(services, sql, devices));
  }

  /** The next part gets a new server. */
  async stopServer(): Promise<void> {
    await this.current?.site.stopServer();
  }

  async close(): Promise<void> {
    await this.closeSite();
    rmSync(this.temporary, { recursive: true });
  }

  /** A load that has failed is not tried again. */
  private async dataset(
    siteName: SiteName,
    name: string,
    fill: (services: Services, site: Site) => Promise<FilledApp>,
  ): Promise<Dataset> {
    const site = await this.site(siteName);
    const keptAs = this.options.quick ? `quick-${name}` : name;
    const load = this.loads.get(name) ?? keptApp(site, keptAs, (services) => fill(services, site));
    this.loads.set(name, load);
    const app = await load;
    this.sizes.set(name, app.events);
    return { site, app };
  }

  private async closeSite(): Promise<void> {
    await this.current?.site.close();
    this.current = undefined;
  }
}

export async function clientOf({ site, app }: Dataset): Promise<Client> {
  return new Client(await site.server(), app);
}
