import { setTimeout as sleep } from 'node:timers/promises';
import { type Chore, complain } from '../runtime/chore';
import type { Services } from '../runtime/services';
import { ApnsClients } from './apns-client';
import { findApnsKey } from './apns-key';
import { claimJobs, type Job, settleJobs } from './jobs';
import type { Answer } from './reactions';

const JOBS_A_CLAIM = 500;
const MAX_IN_FLIGHT = 3 * JOBS_A_CLAIM;
/** For what other servers queue, and for retries. */
const POLL_MS = 500;
/** Lets pushes that come together share a claim. */
const GATHER_MS = 20;

/** Sends queued pushes to APNs. */
export class Relay {
  private readonly clients: ApnsClients;
  private readonly batches = new Set<Promise<void>>();
  private inFlight = 0;
  private due = true;

  constructor(private readonly services: Pick<Services, 'sql' | 'db' | 'vault' | 'settings'>) {
    this.clients = new ApnsClients(services.settings.apnsUrl);
  }

  wake(): void {
    this.due = true;
  }

  start(): Chore {
    let running = true;
    const poll = setInterval(() => this.wake(), POLL_MS);
    const loop = async (): Promise<void> => {
      while (running) {
        if (this.due && this.inFlight + JOBS_A_CLAIM <= MAX_IN_FLIGHT)
          await this.claim().catch(complain('Claiming pushes'));
        await sleep(GATHER_MS);
      }
      await Promise.all(this.batches);
      this.clients.close();
    };
    const looping = loop();
    return {
      stop() {
        running = false;
        clearInterval(poll);
        return looping;
      },
    };
  }

  /** Each app's jobs go on by themselves, so that a slow one holds up no other. */
  private async claim(): Promise<void> {
    this.due = false;
    const jobs = await claimJobs(this.services.sql, JOBS_A_CLAIM);
    if (jobs.length === JOBS_A_CLAIM) this.wake();
    for (const appId of new Set(jobs.map((job) => job.appId))) {
      const own = jobs.filter((job) => job.appId === appId);
      this.inFlight += own.length;
      const batch = this.send(appId, own)
        .catch(complain('Sending pushes'))
        .finally(() => {
          this.inFlight -= own.length;
          this.batches.delete(batch);
          // Others may have waited behind these.
          this.wake();
        });
      this.batches.add(batch);
    }
  }

  private async send(appId: number, jobs: Job[]): Promise<void> {
    const { sql, db, vault } = this.services;
    const key = await findApnsKey(db, appId);
    const client =
      key &&
      this.clients.of({ teamId: key.teamId, keyId: key.keyId, key: vault.open(key.sealedKey).toString() });
    const answerTo = ({ token, ...job }: Job): Answer | Promise<Answer> => {
      if (!key || !client) return { status: 403, reason: 'NoKey' };
      if (!token) return { status: 410, reason: 'Unregistered' };
      const refusal = key.refusals[job.environment];
      return refusal
        ? { status: 403, reason: refusal }
        : client.send({ ...job, token, bundleId: key.bundleId });
    };
    await settleJobs(
      sql,
      appId,
      key?.sealedKey,
      await Promise.all(jobs.map(async (job) => ({ job, answer: await answerTo(job) }))),
    );
  }
}
