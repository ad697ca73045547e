import { EventEmitter, once } from 'node:events';
import type { Sql } from 'postgres';
import type { Db } from '@/db/connect';
import type { Outages } from '@/server/platform/outages';
import { type PeriodicTask, logFailure, runPeriodically } from '@/server/platform/periodic-task';
import { requireCurrentSecret } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { ApnsClients } from './apns-client';
import { keyFor, readApnsKeys } from './apns-key';
import { appsWithJobs, type Attempt, claimJobs, type Job, settleJobs } from './jobs';
import { releaseWaiting } from './release-waiting';

const JOBS_A_CLAIM = 500;
const MAX_IN_FLIGHT = 3 * JOBS_A_CLAIM;
/** For what other servers queue, for retries, and for tokens that pushes wait for. */
const POLL_MS = 500;
/** Lets pushes that come together share a claim. One that comes after a lull does not wait for it. */
const GATHER_MS = 100;

/** Sends queued pushes to APNs. */
export class Relay {
  private readonly clients: ApnsClients;
  private readonly batches = new Set<Promise<void>>();
  private inFlight = 0;
  private readonly due = new Set<number>();
  private readonly wakes = new EventEmitter();

  constructor(
    private readonly deps: { sql: Sql; db: Db; vault: Vault; settings: Settings; outages: Outages },
  ) {
    this.clients = new ApnsClients(deps.settings.apnsUrl);
  }

  wake(appId: number): void {
    this.due.add(appId);
    this.wakes.emit('wake');
  }

  start(): PeriodicTask {
    const tasks = [
      runPeriodically('Looking for pushes', POLL_MS, async () => {
        for (const { appId, waiting } of await appsWithJobs(this.deps)) {
          if (waiting) await releaseWaiting(this.deps.sql, appId).catch(logFailure('Releasing pushes'));
          this.wake(appId);
        }
      }),
      runPeriodically('Claiming pushes', GATHER_MS, async (signal) => {
        if (this.due.size === 0) await once(this.wakes, 'wake', { signal }).catch(() => undefined);
        for (let hasMore = true; hasMore && !signal.aborted;) hasMore = await this.claimInTurn();
      }),
    ];
    return {
      stop: async () => {
        await Promise.all(tasks.map((task) => task.stop()));
        await Promise.all(this.batches);
        this.clients.close();
      },
    };
  }

  /** An app with more to send goes to the back, so that its backlog holds up no other. Returns whether to go on at once. */
  private async claimInTurn(): Promise<boolean> {
    let hasMore = false;
    for (const appId of [...this.due]) {
      if (this.inFlight + JOBS_A_CLAIM > MAX_IN_FLIGHT) return false;
      this.due.delete(appId);
      if (this.deps.outages.isAway(appId) || (await this.claim(appId)) < JOBS_A_CLAIM) continue;
      this.wake(appId);
      hasMore = true;
    }
    return hasMore;
  }

  /** Begins to send some of the app's jobs, and returns how many. */
  private async claim(appId: number): Promise<number> {
    const { sql, db, vault } = this.deps;
    // A server that cannot open the APNs key leaves the jobs to those that can.
    await requireCurrentSecret(db, vault);
    const jobs = await claimJobs(sql, appId, JOBS_A_CLAIM);
    if (jobs.length === 0) return 0;
    this.inFlight += jobs.length;
    const batch = this.send(appId, jobs)
      .catch(logFailure('Sending pushes'))
      .finally(() => {
        this.inFlight -= jobs.length;
        this.batches.delete(batch);
        // Others may have waited behind these.
        this.wake(appId);
      });
    this.batches.add(batch);
    return jobs.length;
  }

  private async send(appId: number, jobs: Job[]): Promise<void> {
    const { sql, vault } = this.deps;
    const keys = await readApnsKeys(sql, appId);
    const clients = new Map(
      keys.map((key) => {
        const { teamId, keyId, sealedKey } = key;
        return [key, this.clients.of({ teamId, keyId, key: vault.open(sealedKey).toString() })];
      }),
    );
    async function attempt(job: Job): Promise<Attempt> {
      const { token, environment } = job;
      if (!token) return { job, answer: { status: 410, reason: 'Unregistered' } };
      const key = keyFor(keys, environment);
      const client = key && clients.get(key);
      if (!client) return { job, answer: { status: 403, reason: 'NoKey' } };
      const { bundleId, sealedKey, refusals } = key;
      const refusal = refusals[environment];
      const answer = refusal
        ? { status: 403, reason: refusal }
        : await client.send({ ...job, token, bundleId });
      return { job, answer, sealedKey };
    }
    await settleJobs(sql, appId, await Promise.all(jobs.map(attempt)));
  }
}
