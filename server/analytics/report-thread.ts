import type { MessagePort } from 'node:worker_threads';
import { inTransaction } from '@/db/transaction';
import { invalid } from '@/server/platform/refusal';
import { connectThread, type Outcome, outcomeOf } from '@/server/platform/thread-worker';
import { type ReportTask, runReport } from './reports/run-report';
import type { TeamTask } from './reports/team-query';
import { runTeamReport } from './reports/team-report';
import { type InsightTask, runInsight } from './run-insight';

export type Task = ReportTask | InsightTask | TeamTask;

export type TimedTask = Task & {
  seconds: number;
  /** Told when the report begins. */
  started: MessagePort;
};

const MAX_TEXT_LENGTH = 32_000_000;

const { sql: pool } = connectThread(1);

export default function run(task: TimedTask): Promise<Outcome<unknown>> {
  task.started.postMessage(null);
  // The pool ends this thread at the deadline. Postgres would not notice, so it has one too, just after.
  const seconds = task.seconds + 1;
  return outcomeOf(
    inTransaction<unknown>(
      pool,
      (sql) =>
        'insight' in task
          ? runInsight(sql, task)
          : 'apps' in task
            ? runTeamReport(sql, task)
            : runReport(sql, task),
      {
        snapshot: 'read only',
        statementSeconds: seconds,
        idleSeconds: seconds,
      },
    ).then(refuseIfTooLong),
  );
}

/** Rows share their labels here, but each gets a copy on the main thread, whose memory all teams need. */
function refuseIfTooLong(answer: unknown): unknown {
  if (textLength(answer) <= MAX_TEXT_LENGTH) return answer;
  throw invalid(
    'limit',
    `The labels in this answer would pass ${MAX_TEXT_LENGTH / 1e6} million characters. Ask for fewer rows at a time, or split by less.`,
  );
}

function textLength(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce((sum: number, inner) => sum + textLength(inner), 0);
}
