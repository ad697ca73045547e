import { connectThread, type Outcome, outcomeOf } from '../runtime/threads';
import type { Report } from './report';
import { type ReportTask, runReport } from './run-report';

const { sql } = connectThread(1);

export default function run(task: ReportTask): Promise<Outcome<Report>> {
  return outcomeOf(
    sql.begin('isolation level repeatable read read only', (snapshot) => runReport(snapshot, task)),
  );
}
