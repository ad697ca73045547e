import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { type App, noSuchApp } from '@/server/model/app';
import { FairQueue } from '@/server/platform/fair-queue';
import { log } from '@/server/platform/log';
import type { Outages } from '@/server/platform/outages';
import { logFailure, type PeriodicTask, runPeriodically } from '@/server/platform/periodic-task';
import { invalid, Refusal, serverBusy } from '@/server/platform/refusal';
import { CacheFolder } from './duckdb/cache-folder';
import { inSession, retrying } from './duckdb/in-session';
import { Instances } from './duckdb/instances';
import { PartCache } from './duckdb/part-cache';
import { OverLimit, type Resources, type Session } from './duckdb/session';
import { findInParts, findListedIds } from './ids';
import { Backlog } from './schedule/backlog';
import { Merger } from './schedule/merger';
import { Scheduler } from './schedule/scheduler';
import { Snapshot } from './snapshot';
import { SET_UP } from './tables';
import { TIDY_AFTER_MS } from './write/flush';
import type { Outcome, Progress, Target } from './write/lock';
import { mergeSome, nextMerge } from './write/merge';
import { type Convert, type Goal, runRound } from './write/round';

const SWEEP_MS = 5000;
const CATCH_UP_MS = 10_000;
const STOP_MS = 3000;
const BUSY_MS = 30;
const SMALLEST_SHARE = 1 / 64;
const ADVICE = 'Shorten the range, split by less, or filter.';

/** Reads what the releases before Parquet stored. */
export interface Converter {
  convertSome: Convert;
  /** Those of these ids that belong to events which are yet to be converted. */
  findIds(sql: Query, appId: number, ids: string[]): Promise<string[]>;
}

export interface StorageOptions {
  /** Each has connections of its own, so that neither can take the other's. */
  reads: Sql;
  writes: Sql;
  outages: Outages;
  converter: Converter;
  /** Places for the cache, the best one first. */
  cacheRoots: string[];
  settings: { cacheMegabytes: number; queryMegabytes: number; reportSeconds: number };
}

/** An app's events and all that is derived from them: Parquet parts in Postgres, which DuckDB reads from a local cache. */
export class Storage {
  private readonly resources: Resources;
  private readonly scheduler: Scheduler;
  private readonly sweeping: PeriodicTask;
  private readonly merger = new Merger((appId, isThorough) => this.mergeSome(appId, isThorough));
  /** For the apps whose last round, or last merge, was too large. */
  private readonly roundShares = new Map<number, number>();
  private readonly mergeShares = new Map<number, number>();
  private stopsAt = Infinity;
  /** For ids, by app. Anyone with an SDK key can ask for one, and each has a DuckDB. */
  private readonly searches = new FairQueue({
    running: 3,
    shared: 2,
    runningEach: 2,
    waitingEach: 100,
    waitSeconds: 5,
    whenOverLimit: 'Too many late events are waiting.',
  });

  constructor(private readonly options: StorageOptions) {
    const { cacheMegabytes, queryMegabytes } = options.settings;
    const folder = new CacheFolder(options.cacheRoots);
    this.resources = {
      folder,
      cache: new PartCache(folder, cacheMegabytes * 1e6),
      instances: new Instances(folder, queryMegabytes, SET_UP),
    };
    this.scheduler = new Scheduler(options.reads, options.outages, (appId, goal) =>
      this.runRound(appId, goal),
    );
    this.sweeping = runPeriodically('Sweeping the cache', SWEEP_MS, () => this.sweep());
  }

  /** Makes this server a worker. */
  start(): void {
    this.scheduler.start();
  }

  /** Says that an app has work that should not wait. */
  wake(appId: number): void {
    this.scheduler.wake(appId);
  }

  /** Says that events of this app were just committed. */
  noteEvents(appId: number): void {
    if (this.scheduler.watched.has(appId)) this.wake(appId);
  }

  /** Has the workers keep the app's reports current for a while. Resolves when they are, or after a short wait. */
  watch(appId: number): Promise<void> {
    return this.options.outages.isAway(appId) ? Promise.resolve() : this.scheduler.watched.add(appId);
  }

  /** Resolves once all that the app had acknowledged has come this far. It needs no worker. */
  async catchUp(appId: number, goal: 'flushed' | 'derived' = 'flushed'): Promise<void> {
    this.options.outages.refuseIfAway(appId);
    const [backlog, deadline] = [new Backlog(this.options.reads, appId), Date.now() + CATCH_UP_MS];
    while (!(await backlog.isGone(goal))) {
      if (Date.now() > deadline)
        throw new Refusal(
          'unavailable',
          "This app's newest events are still being stored. Try again shortly.",
          {
            retryAfter: 10,
          },
        );
      if ((await this.runRound(appId, goal)) === 'busy') await sleep(BUSY_MS);
    }
  }

  /** Does all of the app's work, with that which could wait. It needs no worker. */
  async drain(appId: number): Promise<void> {
    for (const step of [() => this.runRound(appId, 'tidy'), () => this.mergeSome(appId, true)])
      for (let progress; (progress = await step()) !== 'done';) if (progress === 'busy') await sleep(BUSY_MS);
  }

  /** `work` may be run again, so it must change nothing. */
  read<T>(
    app: Pick<App, 'id' | 'timezone'>,
    work: (snapshot: Snapshot) => Promise<T>,
    seconds?: number,
  ): Promise<T> {
    this.options.outages.refuseIfAway(app.id);
    return this.session(async (session) => {
      const snapshot = await Snapshot.take(session, app);
      if (!snapshot) throw noSuchApp();
      return work(snapshot);
    }, seconds);
  }

  /** As `read`, for work on several apps. */
  async session<T>(
    work: (session: Session) => Promise<T>,
    seconds = this.options.settings.reportSeconds,
  ): Promise<T> {
    const deadline = Date.now() + seconds * 1000;
    try {
      return await retrying(() => inSession(this.resources, this.options.reads, () => deadline, work));
    } catch (error) {
      if (!(error instanceof OverLimit)) throw error;
      throw error.limit === 'time'
        ? new Refusal('too_slow', `This was cancelled after ${seconds} seconds. ${ADVICE}`)
        : invalid('by', `This has too many groups to hold in memory. ${ADVICE}`);
    }
  }

  /** A path in the cache's folder, for a file that outlives a session. The caller removes it. */
  newPath(): string {
    return this.resources.folder.newPath();
  }

  /** Those of these ids whose events are stored. */
  async findIds(appId: number, ids: string[]): Promise<Set<string>> {
    if (ids.length === 0) return new Set();
    const unconverted = await this.options.converter.findIds(this.options.reads, appId, ids);
    const { listed, doubted } = await findListedIds(this.options.reads, appId, ids);
    return new Set([...unconverted, ...listed, ...(await this.findInParts(appId, doubted))]);
  }

  /** Those of these ids whose events are stored, though `event_ids` does not say so. */
  async findUnlistedIds(appId: number, ids: string[]): Promise<string[]> {
    if (ids.length === 0) return [];
    // In this order, since a conversion moves events into the parts.
    const unconverted = await this.options.converter.findIds(this.options.reads, appId, ids);
    return [...unconverted, ...(await this.findInParts(appId, ids))];
  }

  /** A long round is given up, and done again by the next server. */
  async stop(): Promise<void> {
    this.stopsAt = Date.now() + STOP_MS;
    await Promise.all([this.scheduler.stop(), this.merger.stop(), this.sweeping.stop()]);
    this.resources.instances.closeIdle();
    await this.resources.folder.remove();
  }

  /** An SDK drops the events of a request that gets a 422, so no limit may reach it as one. */
  private async findInParts(appId: number, ids: string[]): Promise<string[]> {
    if (ids.length === 0) return [];
    const search = (): Promise<string[]> => this.session((session) => findInParts(session, appId, ids));
    return this.searches.run(String(appId), search).catch((error: unknown) => {
      throw error instanceof Refusal ? serverBusy() : error;
    });
  }

  private async runRound(appId: number, goal: Goal): Promise<Progress> {
    const { progress, writer } = await this.write(appId, (target) =>
      runRound(target, goal, this.options.converter.convertSome),
    );
    // Nothing has been flushed since it was tidied.
    const isQuiet = writer !== undefined && writer.state.tidyAt > Date.now() + TIDY_AFTER_MS;
    if (writer && nextMerge(writer.parts, isQuiet).length > 0) this.merger.add(appId, isQuiet);
    return progress;
  }

  private async mergeSome(appId: number, isThorough: boolean): Promise<Progress> {
    return (await this.write(appId, (target) => mergeSome(target, isThorough), this.mergeShares)).progress;
  }

  /** Work that passes a limit is tried smaller, until it is all done. */
  private async write(
    appId: number,
    work: (target: Target) => Promise<Outcome>,
    shares = this.roundShares,
  ): Promise<Outcome> {
    const { writes: pool, outages } = this.options;
    outages.refuseIfAway(appId);
    const share = shares.get(appId) ?? 1;
    try {
      const outcome = await work({
        pool,
        resources: this.resources,
        appId,
        share,
        stopsAt: () => this.stopsAt,
      });
      if (outcome.progress === 'done') shares.delete(appId);
      return outcome;
    } catch (error) {
      if (!(error instanceof OverLimit) || share <= SMALLEST_SHARE) throw error;
      log.info({ appId, limit: error.limit }, 'A round of storage passed a limit, and is tried smaller.');
      shares.set(appId, share / 4);
      return { progress: 'more' };
    }
  }

  /** Removes the copies of parts that another server has replaced, since they may hold erased data. */
  private async sweep(): Promise<void> {
    const { folder, cache } = this.resources;
    const { reads: sql, outages } = this.options;
    await folder.sweep().catch(logFailure('Sweeping the cache'));
    const idle = cache.list().filter(({ users, appId }) => users === 0 && !outages.isAway(appId));
    if (idle.length === 0) return;
    const appIds = [...new Set(idle.map(({ appId }) => appId))];
    const stored = await sql<{ id: string }[]>`select id from parts where app_id = any(${appIds}::int[])`;
    const ids = new Set(stored.map(({ id }) => id));
    for (const cached of idle) if (!ids.has(cached.id)) cache.drop(cached);
  }
}
