import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import type { Receipt } from '@/server/ingest/ingest';
import type { RefusalCode } from '@/server/platform/refusal';
import type { Services } from './services';

interface Backlog {
  events: number;
  seconds: number;
}

// No label names an app or a team: there are any number of them, and they are not the scraper's to know.
const counters = new Registry();

const accepted = new Counter({
  name: 'tessera_events_accepted_total',
  help: 'Events stored.',
  registers: [counters],
});
const duplicates = new Counter({
  name: 'tessera_events_duplicate_total',
  help: 'Events that had been stored before.',
  registers: [counters],
});
const rejected = new Counter({
  name: 'tessera_events_rejected_total',
  help: 'Events rejected one by one, within a request that was answered.',
  labelNames: ['code'],
  registers: [counters],
});
const refused = new Counter({
  name: 'tessera_requests_refused_total',
  help: 'REST requests refused as a whole.',
  labelNames: ['code'],
  registers: [counters],
});

export function watchProcess(): void {
  collectDefaultMetrics({ register: counters, eventLoopMonitoringPrecision: 100 });
}

export function countReceipt(receipt: Receipt): void {
  accepted.inc(receipt.accepted);
  duplicates.inc(receipt.duplicates);
  for (const { code } of receipt.rejected) rejected.inc({ code });
}

export function countRefusal(code: RefusalCode): void {
  refused.inc({ code });
}

/** In Prometheus's text format. While the database is away, its gauges are left out and the rest still come. */
export async function scrape({
  sql,
  outages,
  readiness,
}: Pick<Services, 'sql' | 'outages' | 'readiness'>): Promise<string> {
  const gauges = new Registry();
  const gauge = (name: string, help: string, value: number): void =>
    new Gauge({ name, help, registers: [gauges] }).set(value);

  const checking = readiness.check();
  const [backlog] = await sql<Backlog[]>`
    select coalesce(sum(size), 0)::float8 as events,
      greatest(extract(epoch from now() - min(created_at)), 0)::float8 as seconds
    from event_queue where ${outages.reachable(sql)}`.catch(() => []);
  gauge('tessera_database_up', 'Whether the database answered this scrape.', backlog ? 1 : 0);
  gauge('tessera_database_workers_down', 'Citus workers that do not answer.', outages.workersDown);
  if (backlog) {
    gauge('tessera_fold_pending_events', 'Events in the queue, and not yet in a part.', backlog.events);
    gauge('tessera_fold_lag_seconds', 'How long the oldest of them has waited.', backlog.seconds);
  }
  const problem = await checking;
  gauge('tessera_ready', 'Whether this server could store an event now.', problem ? 0 : 1);
  if (problem) {
    const help = 'Why it could not.';
    new Gauge({ name: 'tessera_not_ready', help, labelNames: ['cause'], registers: [gauges] }).set(
      { cause: problem.cause },
      1,
    );
  }
  return Registry.merge([counters, gauges]).metrics();
}
