// Reads one measure out of slices. Call these inside `withBitmaps`.
import { invalid, type Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { type Bitmap, DeviceSet } from '../rollups/device-set';
import { MILLIONTHS, partsOf } from '../rollups/goal-values';
import { type Condition, type Grouper, LEFT_OUT } from '../rollups/grouper';
import type { Slice } from '../rollups/segment-store';
import type { Timeline } from './timeline';

export const MAX_ROWS = 500_000;

/** A row is numbered `group * buckets + bucket`. A row that is not here is zero, or has no median. */
export interface Tally {
  rows: Map<number, number>;
  total: number | null;
  /** By row, what medians were taken of. */
  histograms?: Map<number, Histogram>;
}

export interface Reading {
  slices: Slice[];
  conditions: Condition[];
  grouper: Grouper;
  timeline: Timeline;
}

export function checkRowCount(count: number): void {
  if (count > MAX_ROWS) throw tooLarge(`has more than ${MAX_ROWS} rows`);
}

function tooLarge(how: string): Refusal {
  return invalid('by', `This report ${how}. Split by less, or shorten the range.`);
}

/** The row of each cell in the slice, or `LEFT_OUT`. */
function rowsOf({ period, cells }: Slice, { conditions, grouper, timeline }: Reading): Float64Array {
  const groups = grouper.assign(cells, conditions);
  const [bucket, buckets] = [timeline.bucketOf(period), timeline.buckets.length];
  const rows = new Float64Array(groups.length);
  for (let cell = 0; cell < rows.length; cell++) {
    const group = groups[cell] ?? LEFT_OUT;
    rows[cell] = group === LEFT_OUT ? LEFT_OUT : group * buckets + bucket;
  }
  return rows;
}

export function tallyCounts(reading: Reading): Tally {
  const sums = new Map<number, number>();
  let total = 0;
  for (const slice of reading.slices) {
    const counts = required(slice.cells.counts, 'counts');
    rowsOf(slice, reading).forEach((row, cell) => {
      if (row === LEFT_OUT) return;
      const count = counts[cell] ?? 0;
      sums.set(row, (sums.get(row) ?? 0) + count);
      total += count;
    });
    checkRowCount(sums.size);
  }
  return { rows: sums, total };
}

/** In millionths. */
export function tallySums(reading: Reading): Tally {
  const sums = new Map<number, bigint>();
  let total = 0n;
  for (const slice of reading.slices) {
    const counts = required(slice.cells.counts, 'counts');
    const { values, codes } = required(slice.cells.columns.value, 'values');
    const amounts = values.map((value) => {
      const [units, millionths] = partsOf(Number(value));
      return BigInt(units) * BigInt(MILLIONTHS) + BigInt(millionths);
    });
    rowsOf(slice, reading).forEach((row, cell) => {
      if (row === LEFT_OUT) return;
      const amount = BigInt(counts[cell] ?? 0) * (amounts[codes[cell] ?? 0] ?? 0n);
      sums.set(row, (sums.get(row) ?? 0n) + amount);
      total += amount;
    });
    checkRowCount(sums.size);
  }
  return { rows: new Map([...sums].map(([row, sum]) => [row, Number(sum)])), total: Number(total) };
}

export function tallyDevices(reading: Reading, erased: Bitmap): Tally {
  const sets = new Map<number, DeviceSet>();
  for (const slice of reading.slices) {
    const devices = required(slice.cells.devices, 'devices');
    rowsOf(slice, reading).forEach((row, cell) => {
      if (row === LEFT_OUT) return;
      let set = sets.get(row);
      if (!set) sets.set(row, (set = new DeviceSet()));
      set.addCell(devices, cell);
    });
    checkRowCount(sets.size);
  }

  const rows = new Map([...sets].map(([row, set]) => [row, set.countOutside(erased)]));
  return { rows, total: DeviceSet.union(sets.values()).countOutside(erased) };
}

export type Histogram = Map<number, number>;

export function tallyMedians(reading: Reading): Tally {
  const histograms = new Map<number, Histogram>();
  for (const slice of reading.slices) {
    const counts = required(slice.cells.counts, 'counts');
    const { values, codes } = required(slice.cells.columns.duration, 'durations');
    rowsOf(slice, reading).forEach((row, cell) => {
      if (row === LEFT_OUT) return;
      let histogram = histograms.get(row);
      if (!histogram) histograms.set(row, (histogram = new Map<number, number>()));
      const seconds = Number(values[codes[cell] ?? 0]);
      histogram.set(seconds, (histogram.get(seconds) ?? 0) + (counts[cell] ?? 0));
    });
  }
  return mediansOf(histograms);
}

export function mediansOf(histograms: Map<number, Histogram>): Tally {
  const rows = new Map<number, number>();
  const all: Histogram = new Map();
  for (const [row, histogram] of histograms) {
    for (const [seconds, count] of histogram) all.set(seconds, (all.get(seconds) ?? 0) + count);
    const median = lowerMedian(histogram);
    if (median !== null) rows.set(row, median);
  }
  return { rows, total: lowerMedian(all), histograms };
}

function lowerMedian(histogram: Histogram): number | null {
  let size = 0;
  for (const count of histogram.values()) size += count;
  if (size === 0) return null;
  let passed = 0;
  const middle = new Int32Array(histogram.keys())
    .sort()
    .find((value) => (passed += histogram.get(value) ?? 0) * 2 >= size);
  return middle ?? null;
}
