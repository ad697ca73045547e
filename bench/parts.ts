import { BREAKDOWNS } from '@/app/apps/[appId]/overview-specs';
import { type BenchApp, newApp } from './data/apps';
import { measureExports } from './exports';
import { measureDisk } from './footprint';
import { measureBatches, measureSingles } from './ingest';
import { measureInsights } from './insights';
import { measureIdle, measureManyApps } from './many-apps';
import { measureFilter, measureGrowth, measureOverview, timeOverviews } from './overview';
import { measurePushes } from './pushes';
import { clientOf, type Run } from './run';
import type { Site } from './site';
import type { Result } from './table';
import { measureTaps } from './taps';
import { measureTeam } from './team';
import { measureMemory, measureUnderLoad } from './under-load';

type Part = (run: Run) => AsyncGenerator<Result>;

const LOAD_SECONDS = 12;
/** An app that nobody watches may wait this long for its fold. */
const MANY_APPS_SECONDS = 30;
/** Long enough to meet the tasks that run once a minute. */
const IDLE_SECONDS = 60;

async function ingestApp(run: Run): Promise<[Site, BenchApp]> {
  if (run.options.quick) {
    const site = await run.site('ingest');
    return [site, await site.withServices(newApp)];
  }
  const { site, app } = await run.fleet();
  return [site, app];
}

const filtered = BREAKDOWNS.map((split): [string, Part] => [
  split,
  async function* (run) {
    const fleet = await run.fleet();
    yield* await measureFilter(await clientOf(fleet), fleet.site.sql, split);
  },
]);

/** In the order in which they run. The disk comes before any load adds to the fleet, and slow plain SQL comes last. */
export const PARTS: Record<string, Part> = {
  async *apps(run) {
    yield* measureManyApps(await run.site('apps'), run.seconds(MANY_APPS_SECONDS));
  },
  async *idle(run) {
    yield* measureIdle(await run.site('apps'), run.seconds(IDLE_SECONDS));
  },
  async *taps(run) {
    const taps = await run.taps();
    yield* measureTaps(await clientOf(taps), taps.site.sql);
  },
  async *team(run) {
    yield* measureTeam(await run.site('team'), run.devices);
  },
  async *disk(run) {
    const { site, app } = await run.fleet();
    yield await measureDisk(site.sql, app.id);
  },
  async *export(run) {
    const fleet = await run.fleet();
    yield* measureExports(await clientOf(fleet), fleet.site.sql);
  },
  async *ingest(run) {
    yield* measureSingles(...(await ingestApp(run)), run.seconds(LOAD_SECONDS));
  },
  async *batches(run) {
    yield* measureBatches(...(await ingestApp(run)), run.seconds(LOAD_SECONDS));
  },
  async *'under-load'(run) {
    yield* measureUnderLoad(await run.fleet(), run.seconds(LOAD_SECONDS));
  },
  async *memory(run) {
    yield await measureMemory(await run.fleet(), run.seconds(2 * LOAD_SECONDS));
  },
  async *'overview-times'(run) {
    yield* timeOverviews(await clientOf(await run.fleet()));
  },
  async *growth(run) {
    const [busy, quiet] = [await run.fleet(), await run.quietFleet()];
    yield await measureGrowth(await clientOf(busy), await clientOf(quiet));
  },
  async *pushes(run) {
    const site = await run.site('pushes');
    yield* await measurePushes(site, run.seconds(LOAD_SECONDS));
  },
  async *insights(run) {
    const fleet = await run.fleet();
    yield* await measureInsights(await clientOf(fleet), fleet.site);
  },
  async *overview(run) {
    const fleet = await run.fleet();
    yield* await measureOverview(await clientOf(fleet), fleet.site.sql);
  },
  ...Object.fromEntries(filtered),
};
