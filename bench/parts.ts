import { measureDisk } from './disk';
import { measureOverview } from './overview';
import { measureReports } from './reports';
import { clientOf, type Run } from './run';
import type { Result } from './table';

type Part = (run: Run) => AsyncGenerator<Result>;

/** In the order in which they run. */
export const PARTS: Record<string, Part> = {
  async *disk(run) {
    yield await measureDisk(await run.fleet(), await run.plainFile());
  },
  async *overview(run) {
    yield await measureOverview(await clientOf(await run.fleet()), await run.plainFile());
  },
  async *reports(run) {
    yield* measureReports(await clientOf(await run.fleet()), await run.plainFile());
  },
};

export const USUAL_PARTS = Object.keys(PARTS).filter((name) => name !== 'scale');
