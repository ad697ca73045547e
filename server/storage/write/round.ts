// One round of an app's background work. Each step commits by itself, so that one which fails holds up no other.
import { HOUR } from '@/server/platform/time/days';
import { closeDays } from './close-days';
import { derive } from './derive';
import { flush } from './flush';
import { evictIds } from './ids';
import { type Outcome, type Target, withWriter } from './lock';
import { removeSome } from './remove';
import type { Writer } from './writer';

/** Deriving costs much the same for one event as for thousands, so it waits for this many unless someone looks. */
const UNDERIVED_EVENTS = 100_000;

/** `flushed` is enough for exports, and `derived` for reports. `tidy` does at once what would otherwise wait. */
export type Goal = 'flushed' | 'usual' | 'derived' | 'tidy';

/** Converts some of an earlier release's data. */
export type Convert = (writer: Writer) => Promise<void>;

interface Step {
  isDue: (writer: Writer) => boolean;
  /** Says whether it has finished. */
  run: (writer: Writer) => Promise<boolean>;
}

export async function runRound(target: Target, goal: Goal, convert: Convert): Promise<Outcome> {
  let { progress, writer } = await withWriter(target, async (first) => {
    if (goal === 'tidy') first.state.tidyAt = 0;
    if (!first.state.conversion) return flush(first);
    await convert(first);
    return false;
  });
  const failures: unknown[] = [];
  for (const { isDue, run } of laterSteps(goal, progress === 'done')) {
    if (!writer || !isDue(writer)) continue;
    try {
      // Another server may have done it in between.
      const next = await withWriter(target, async (own) => !isDue(own) || run(own));
      writer = next.writer;
      if (next.progress !== 'done') progress = next.progress;
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return { progress, writer };
}

function laterSteps(goal: Goal, isDrained: boolean): Step[] {
  if (goal === 'flushed') return [];
  const isAwaited = isDrained && goal !== 'usual';
  const deriving: Step = {
    isDue: ({ state, isRebuilding }) =>
      !state.conversion && (isRebuilding || state.underived >= (isAwaited ? 1 : UNDERIVED_EVENTS)),
    run: (writer) => derive(writer).then(() => true),
  };
  const removing: Step = {
    isDue: ({ state }) => state.removals.length > 0,
    run: (writer) => removeSome(writer).then(() => writer.state.removals.length === 0),
  };
  const tidying: Step = {
    isDue: ({ state }) => isDrained && state.tidyAt <= Date.now() && state.removals.length === 0,
    run: tidy,
  };
  return [deriving, removing, tidying];
}

/** It needs the queue empty as its own transaction sees it, or it could close the day of an event that is waiting. */
async function tidy(writer: Writer): Promise<boolean> {
  const { state } = writer;
  if (!(await flush(writer)) || state.removals.length > 0) return false;
  await derive(writer);
  if (!(await evictIds(writer)) || !(await closeDays(writer))) return false;
  state.tidyAt = Date.now() + HOUR;
  return true;
}
