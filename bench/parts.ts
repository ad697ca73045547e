import { measureDisk } from './disk';
import { measureNdjson, measureParquet } from './exports';
import { measureIngest } from './ingest';
import { measureIdle, measureManyApps } from './many-apps';
import { measureOneDevice } from './one-device';
import { measureOverview } from './overview';
import { measurePushes } from './pushes';
import { measureReports } from './reports';
import { clientOf, type Run } from './run';
import { measureScale } from './scale';
import type { Result } from './table';
import { measureTeam } from './team';
import { measureLatency, measureMemory } from './under-load';
import { measureUsers } from './users';

type Part = (run: Run) => AsyncGenerator<Result>;

const LOAD_SECONDS = 10;
/** An app that nobody watches may wait this long for its flush. */
const MANY_APPS_SECONDS = 30;
/** Long enough to meet the tasks that run once a minute. */
const IDLE_SECONDS = 60;

/** In the order in which they run, which keeps together those that use the same database. */
export const PARTS: Record<string, Part> = {
  async *disk(run) {
    yield await measureDisk(await run.fleet(), await run.plainFile());
  },
  async *overview(run) {
    yield await measureOverview(await clientOf(await run.fleet()), await run.plainFile());
  },
  async *reports(run) {
    yield* measureReports(await clientOf(await run.fleet()), await run.plainFile());
  },
  async *ndjson(run) {
    const fleet = await run.fleet();
    yield* await measureNdjson(await clientOf(fleet), await run.plainFile(), fleet.site.sql, run.temporary);
  },
  async *parquet(run) {
    yield await measureParquet(await clientOf(await run.fleet()), await run.plainFile(), run.temporary);
  },
  async *ingest(run) {
    yield await measureIngest(await run.loads(LOAD_SECONDS), 1);
  },
  async *batches(run) {
    yield await measureIngest(await run.loads(LOAD_SECONDS), 20);
  },
  async *latency(run) {
    yield await measureLatency(await run.loads(LOAD_SECONDS));
  },
  async *memory(run) {
    yield await measureMemory(await run.loads(LOAD_SECONDS));
  },
  async *users(run) {
    yield* measureUsers(await clientOf(await run.fleetWithUsers()));
  },
  async *'one-device'(run) {
    yield* measureOneDevice(await run.site('one-device'), run.options.quick ? 2000 : 10_000);
  },
  async *team(run) {
    yield* measureTeam(await run.site('team'), run.devices, run.temporary);
  },
  async *pushes(run) {
    yield* await measurePushes(await run.site('pushes'), run.seconds(LOAD_SECONDS));
  },
  async *apps(run) {
    yield* measureManyApps(await run.site('apps'), run.seconds(MANY_APPS_SECONDS), run.appCounts);
  },
  async *idle(run) {
    yield* measureIdle(await run.site('apps'), run.seconds(IDLE_SECONDS), run.appCounts[1]);
  },
  scale: measureScale,
};

/** Making the large fleet takes minutes, so it is only made when asked for. */
export const USUAL_PARTS = Object.keys(PARTS).filter((name) => name !== 'scale');
