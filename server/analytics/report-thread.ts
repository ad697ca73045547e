import type { MessagePort } from 'node:worker_threads';
import { connectThread, type Outcome, outcomeOf } from '@/server/platform/thread-worker';
import { type ReportTask, runReport } from './reports/run-report';
import { type InsightTask, runInsight } from './run-insight';

export type TimedTask = (ReportTask | InsightTask) & {
  seconds: number;
  /** Told when the report begins. */
  started: MessagePort;
};

const { sql } = connectThread(1);

export default function run(task: TimedTask): Promise<Outcome<unknown>> {
  task.started.postMessage(null);
  return outcomeOf(
    sql.begin('isolation level repeatable read read only', async (snapshot) => {
      // The pool ends this thread at the deadline. Postgres would not notice, so it has one too, just after.
      await snapshot`select set_config('statement_timeout', ${`${task.seconds + 1}s`}, true)`;
      return 'insight' in task ? runInsight(snapshot, task) : runReport(snapshot, task);
    }),
  );
}
