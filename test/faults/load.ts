// Bounded load on loopback, and the checks that every fault must pass afterwards.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { activity, type AppClient, at, type Env, snapshot, startServer, tap, withSql } from '../support';
import { openDashboard } from '../support/dashboard';

export const SOON = { timeout: 30_000, interval: 25 };
const MAX_LOAD_MS = 150_000;

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** A server that is stopped when the test ends. */
export async function serverFor(env: Env = {}) {
  const server = await startServer(env);
  onTestFinished(() => server.stop());
  return server;
}

/** The database's storage in this process, for a test that takes a worker's steps itself. */
export async function servicesFor({ databaseUrl }: { databaseUrl?: string }, env: Env = {}) {
  const dashboard = await openDashboard({ DATABASE_URL: databaseUrl, ...env });
  onTestFinished(() => dashboard.close());
  return dashboard.services;
}

/** Runs `work` while any commit of these events waits, as it does for another server that has them under way. */
export function whileHeld<T>(url: string, app: AppClient, events: { id: string }[], work: () => Promise<T>) {
  const [appId, ids] = [Number(app.appId), events.map(({ id }) => id)];
  return withSql(url, (sql) =>
    sql.begin(async (locker) => {
      await locker`insert into event_ids ${locker(ids.map((id) => ({ app_id: appId, id })))}`;
      const result = await work();
      await locker`delete from event_ids where app_id = ${appId} and id in ${locker(ids)}`;
      return result;
    }),
  );
}

/** The most memory that the process has ever held. Only Linux tells. */
export function expectPeakUnder(megabytes: number, { pid }: { pid: number }) {
  if (process.platform !== 'linux') return;
  const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  expect(Number(kilobytes) / 1024).toBeLessThan(megabytes);
}

export function expectUnavailable({ status, headers, body }) {
  expect({ status, code: body?.error?.code }).toEqual({ status: 503, code: 'unavailable' });
  expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
}

export const post = (app: AppClient, events: object[], device: string = randomUUID()) =>
  app.api('POST', '/api/v1/events', { device: { id: device }, events }, app.sdkKey);

/** Devices that send until stopped and, as the SDK does, send again whatever was not acknowledged. */
export class Load {
  readonly acknowledged = new Set<string>();
  readonly statuses = new Set<number>();
  /** The sum of `accepted` over all answers. */
  accepted = 0;
  private readonly unanswered: { device: string; events: { id: string }[] }[] = [];
  private readonly senders: Promise<void>[];
  private endsAt = Date.now() + MAX_LOAD_MS;
  private requests = 0;

  /** Each request goes through all of `routes` at once. */
  constructor(private readonly routes: AppClient[]) {
    this.senders = times(6, () => this.keepSending());
    onTestFinished(() => this.stop());
  }

  /** Waits until so many more events have been acknowledged. */
  async progress(events = 500) {
    const goal = this.acknowledged.size + events;
    await expect.poll(() => this.acknowledged.size, SOON).toBeGreaterThanOrEqual(goal);
  }

  async stop() {
    this.endsAt = 0;
    await Promise.all(this.senders);
  }

  /** Stops, sends the rest again, and expects each event once, in the export and in reports alike. */
  async expectNothingLost() {
    await this.stop();
    const [app] = this.routes;
    for (const { device, events } of this.unanswered.splice(0)) {
      await app.send(device, events);
      for (const { id } of events) this.acknowledged.add(id);
    }
    const stored = await app.exportEvents();
    expect(stored.map(({ id }) => id).sort()).toEqual([...this.acknowledged].sort());

    const asked = {
      metrics: 'taps,tapDevices,installedDevices,adds,removals,activitiesStarted',
      by: 'day,kind',
    };
    const [derived, raw] = [await app.report(asked), await app.report({ ...asked, source: 'raw' })];
    expect(derived.totals.taps).toBe(stored.filter(({ type }) => type === 'tap').length);
    expect(derived.rows).toEqual(raw.rows);
    expect([...this.statuses].filter((status) => status !== 200 && status !== 503)).toEqual([]);
  }

  private async keepSending() {
    while (Date.now() < this.endsAt) {
      const sent = this.unanswered.pop() ?? this.nextRequest();
      const answers = await Promise.all(
        this.routes.map((app) => post(app, sent.events, sent.device).catch(() => undefined)),
      );
      for (const answer of answers.filter(Boolean)) {
        this.statuses.add(answer.status);
        this.accepted += answer.body?.accepted ?? 0;
      }
      if (answers.some((answer) => answer?.status === 200)) {
        for (const { id } of sent.events) this.acknowledged.add(id);
        await sleep(10);
      } else {
        this.unanswered.push(sent);
        await sleep(100);
      }
    }
  }

  private nextRequest() {
    const number = this.requests++;
    const [time, kind] = [at(1 + (number % 3)), `Kind${number % 4}`];
    const events = [
      snapshot(time, { widgets: [{ kind }] }),
      activity(time, { activityId: `a${number % 5}` }),
      ...times(8, () => tap(time, { kind })),
    ];
    return { device: `d${number % 101}`, events };
  }
}
