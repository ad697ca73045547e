import type { Random } from './random';

/** What Apple allows a widget in a day. */
const RELOADS_A_DAY = { least: 40, most: 70 };

/** One widget's reloads of one day, evenly spaced. */
export interface Reloads {
  first: number;
  interval: number;
  count: number;
}

export function reloadsOf(day: { start: number; length: number }, random: Random): Reloads {
  const { least, most } = RELOADS_A_DAY;
  const count = least + random.below(most - least + 1);
  const interval = day.length / count;
  return { first: day.start + random.between(0, interval), interval, count };
}

/** The tallies that an SDK makes of all reloads but the first. Each upload, oldest first, takes one along. */
export function talliesOf(reloads: Reloads, uploads: number[]): { at: number; count: number }[] {
  const { first, interval, count } = reloads;
  const tallies = [];
  let sent = 1;
  // The last tally goes with the first upload of the next day.
  for (const upload of [...uploads, Infinity]) {
    const passed = Math.min(Math.floor((upload - first) / interval) + 1, count);
    if (passed <= sent) continue;
    tallies.push({ at: first + (passed - 1) * interval, count: passed - sent });
    sent = passed;
  }
  return tallies;
}
