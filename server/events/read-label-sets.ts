import { LRUCache } from 'lru-cache';
import type { Query } from '@/db/connect';
import { required } from '../runtime/required';
import type { LabelSet } from './event';

export type LabelSets = (number: number) => LabelSet;

// Rows never change, so nothing here goes stale.
const cache = new LRUCache<string, LabelSet>({ maxSize: 8_000_000 });

/** Loads the label sets with these numbers, and returns a way to look them up. */
export async function readLabelSets(
  sql: Query,
  appId: number,
  numbers: Iterable<number>,
): Promise<LabelSets> {
  const found = new Map<number, LabelSet>();
  const missing: number[] = [];
  for (const number of new Set(numbers)) {
    const cached = cache.get(`${appId}:${number}`);
    if (cached) found.set(number, cached);
    else missing.push(number);
  }
  if (missing.length > 0) {
    const rows = await sql<{ number: number; json: string }[]>`
      select number, labels::text as json from label_sets where app_id = ${appId} and number = any(${missing}::int[])`;
    for (const { number, json } of rows) {
      const labels = JSON.parse(json) as LabelSet;
      found.set(number, labels);
      cache.set(`${appId}:${number}`, labels, { size: json.length + 50 });
    }
  }
  return (number) => required(found.get(number), 'a label set');
}

export function labelNumbersOf(items: readonly { labels: number; deviceLabels: number }[]): Set<number> {
  const numbers = new Set<number>();
  for (const { labels, deviceLabels } of items) numbers.add(labels).add(deviceLabels);
  return numbers;
}
