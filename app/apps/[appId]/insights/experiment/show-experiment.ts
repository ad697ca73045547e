import { changeView } from '@/components/report/view';

/** Takes a record's id, or the name in a test's exposures. */
export function showExperiment(experiment: string, changes: Record<string, undefined> = {}): void {
  changeView({ experiment, control: undefined, ...changes });
  // The result is above the list, and often out of sight.
  scrollTo({ top: 0 });
}
