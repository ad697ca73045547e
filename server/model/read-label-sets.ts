import { LRUCache } from 'lru-cache';
import type { Query } from '@/db/connect';
import type { EventType, LabelSet } from './event';

export type LabelSets = (number: number) => LabelSet;

/** By the hash of their text. A number would not do: after a failover or a restore it may mean other labels. */
const cache = new LRUCache<string, LabelSet>({ maxSize: 8_000_000 });

/** What an event has when a failover under release 0.1.0 lost the row that it names. */
const LOST: LabelSet = {};

/** Loads the label sets with these numbers, and returns a way to look them up. */
export async function readLabelSets(
  sql: Query,
  appId: number,
  numbers: Iterable<number>,
): Promise<LabelSets> {
  const found = new Map<number, LabelSet>();
  const wanted = [...new Set(numbers)];
  if (wanted.length === 0) return () => LOST;

  const missing: number[] = [];
  for (const { number, hash } of await sql<{ number: number; hash: string }[]>`
    select number, hash from label_sets where app_id = ${appId} and number = any(${wanted}::int[])`) {
    const cached = cache.get(hash);
    if (cached) found.set(number, cached);
    else missing.push(number);
  }
  if (missing.length > 0) {
    const rows = await sql<{ number: number; hash: string; json: string }[]>`
      select number, hash, labels::text as json from label_sets where app_id = ${appId} and number = any(${missing}::int[])`;
    for (const { number, hash, json } of rows) {
      const labels = JSON.parse(json) as LabelSet;
      found.set(number, labels);
      cache.set(hash, labels, { size: json.length + 50 });
    }
  }
  return (number) => found.get(number) ?? LOST;
}

/** A tap whose labels were lost still counts, as one that nothing vouches for. */
export function labelsOfEvent(type: EventType | undefined, labels: LabelSet): LabelSet {
  return type === 'tap' && !labels.signature ? { ...labels, signature: 'unsigned' } : labels;
}

export function labelNumbersOf(items: readonly { labels: number; deviceLabels: number }[]): Set<number> {
  const numbers = new Set<number>();
  for (const { labels, deviceLabels } of items) numbers.add(labels).add(deviceLabels);
  return numbers;
}
