import { connectThread, type Outcome, outcomeOf } from '@/server/platform/thread-worker';
import { fold, FOLD_TIMEOUT_SECONDS, type Progress, compact } from './fold';

export type FoldTask = { appId: number } & ({ job: 'fold' } | { job: 'compact'; quietSeconds: number });

const { sql } = connectThread(1, FOLD_TIMEOUT_SECONDS);

export default function run(task: FoldTask): Promise<Outcome<Progress>> {
  return outcomeOf(task.job === 'fold' ? fold(sql, task.appId) : compact(sql, task.appId, task.quietSeconds));
}
