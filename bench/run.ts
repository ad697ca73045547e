import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { REPORTING } from '@/server/demo/catalogue';
import { BENCHMARK_FLEET } from '@/server/demo/options';
import { PlainFile } from './baselines/plain-file';
import { Client } from './client';
import { type FilledApp, newApp } from './data/apps';
import { multiplyFleet } from './data/copies';
import { loadFleet } from './data/fleet';
import { Loads } from './ingest';
import { Site, type SiteOptions } from './site';

const QUICK_DEVICES = 4000;

export interface Options extends SiteOptions {
  quick?: boolean;
  keep?: string;
  seconds?: number;
}

export interface Dataset {
  site: Site;
  app: FilledApp;
}

/** Gives each part the data that it asks for. Each data set has a database of its own, and one runs at a time. */
export class Run {
  readonly temporary = mkdtempSync(join(tmpdir(), 'tessera-bench-'));
  private readonly kept: string;
  private current?: { folder: string; site: Site };
  private currentLoads?: Loads<FilledApp>;
  private loading?: Promise<FilledApp>;
  private file?: PlainFile;
  /** In the fleet. */
  readonly devices: number;
  /** That ingest is spread over. */
  readonly appCounts: [number, number];
  /** Known once a part has used the fleet. */
  fleetEvents?: number;

  constructor(readonly options: Options) {
    this.devices = options.quick ? QUICK_DEVICES : BENCHMARK_FLEET.devices;
    this.appCounts = options.quick ? [10, 50] : [100, 1000];
    this.kept = resolve(options.keep ?? this.temporary);
    // Under root, the embedded Postgres runs as another user, who must be able to pass through.
    chmodSync(this.temporary, 0o711);
  }

  /** How long a load lasts whose full length is `full`. */
  seconds(full: number): number {
    return this.options.seconds ?? (this.options.quick ? 3 : full);
  }

  /** A database that is empty when a run first asks for it. */
  site(name: string): Promise<Site> {
    return this.open(join(this.temporary, name));
  }

  /** No part may add events to it. A load that has failed is not tried again. */
  async fleet(): Promise<Dataset> {
    const folder = this.keptPath('fleet');
    const app = await (this.loading ??= this.keptFleet(folder, false));
    this.fleetEvents = app.events;
    return { site: await this.open(folder), app };
  }

  async fleetWithUsers(): Promise<Dataset> {
    const folder = this.keptPath('fleet-with-users');
    const app = await this.keptFleet(folder, true);
    return { site: await this.open(folder), app };
  }

  /** Loads go to a copy of the fleet, which lasts for one run. `full` is as for `seconds`. */
  async loads(full: number): Promise<Loads<FilledApp>> {
    if (this.currentLoads) return this.currentLoads;
    const { site, app } = await this.copyFleet(join(this.temporary, 'copy'));
    return (this.currentLoads = new Loads(site, app, this.seconds(full)));
  }

  async largeFleet(factor: number): Promise<Dataset> {
    if (this.options.database) throw new Error('The large fleet is a copy of the embedded database.');
    const folder = this.keptPath(`fleet-times-${factor}`);
    const app = await this.keptApp(folder, async () => {
      const copy = await this.copyFleet(folder);
      return copy.site.withServices((services) => multiplyFleet(services, copy.app, factor));
    });
    return { site: await this.open(folder), app };
  }

  /** The fleet's events, for plain DuckDB. */
  async plainFile(): Promise<PlainFile> {
    const client = await clientOf(await this.fleet());
    return (this.file ??= await PlainFile.open(this.keptPath('fleet.parquet'), [client]));
  }

  /** The next part gets a new server. */
  async stopServer(): Promise<void> {
    await this.current?.site.stopServer();
  }

  async close(): Promise<void> {
    this.file?.close();
    await this.closeSite();
    rmSync(this.temporary, { recursive: true });
  }

  private keptPath(name: string): string {
    return join(this.kept, this.options.quick ? `quick-${name}` : name);
  }

  private keptFleet(folder: string, users: boolean): Promise<FilledApp> {
    const preset = { ...BENCHMARK_FLEET, devices: this.devices, users };
    return this.keptApp(folder, async () =>
      (await this.open(folder)).withServices(async (services) =>
        loadFleet(services, await newApp(services, REPORTING), preset),
      ),
    );
  }

  /** A folder without the file that describes its app is what an interrupted load left. */
  private async keptApp(folder: string, fill: () => Promise<FilledApp>): Promise<FilledApp> {
    const file = `${folder}.json`;
    if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as FilledApp;
    for (const path of [folder, `${folder}.parquet`]) rmSync(path, { recursive: true, force: true });
    const app = await fill();
    await (
      await this.open(folder)
    ).sql`vacuum analyze`;
    writeFileSync(file, JSON.stringify(app));
    return app;
  }

  /** A given database cannot be copied, so there the fleet itself takes the events. */
  private async copyFleet(folder: string): Promise<Dataset> {
    const fleet = await this.fleet();
    if (this.options.database) return fleet;
    await this.closeSite();
    // Unlike Node's own copy, this keeps the files' owner.
    execFileSync('cp', ['-Rp', this.keptPath('fleet'), folder]);
    return { site: await this.open(folder), app: fleet.app };
  }

  private async open(wanted: string): Promise<Site> {
    // A given database has one secret, and so one folder.
    const folder = this.options.database ? this.kept : wanted;
    if (this.current?.folder === folder) return this.current.site;
    await this.closeSite();
    this.current = { folder, site: await Site.open(folder, this.options) };
    return this.current.site;
  }

  private async closeSite(): Promise<void> {
    await this.current?.site.close();
    this.current = this.currentLoads = undefined;
  }
}

export async function clientOf({ site, app }: Dataset): Promise<Client> {
  return new Client(await site.server(), app);
}
