import { connectThread, type Outcome, outcomeOf } from '@/server/platform/thread-worker';
import { fold, PATIENCE_SECONDS, type Progress, tidy } from './fold';

export type FoldTask = { appId: number } & ({ job: 'fold' } | { job: 'tidy'; quietSeconds: number });

const { sql } = connectThread(1, PATIENCE_SECONDS);

export default function run(task: FoldTask): Promise<Outcome<Progress>> {
  return outcomeOf(task.job === 'fold' ? fold(sql, task.appId) : tidy(sql, task.appId, task.quietSeconds));
}
