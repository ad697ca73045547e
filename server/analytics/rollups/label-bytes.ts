// An event may carry a few bytes of labels or a megabyte, so a count of events does not bound a fold's memory.
import type { Query } from '@/db/connect';
import type { StoredEvent } from '@/server/model/event';

/** Once they are facts and segments, labels can take fifty times this. */
const BYTES_A_PART = 5_000_000;
const SETS_MEASURED_AT_ONCE = 32;

export interface Part<T> {
  items: T[];
  /** Its one item is over the limit by itself. */
  isOversized: boolean;
}

/** Cuts items, in their order, into parts whose labels fit in memory. A number that is named twice counts twice. */
export async function* inParts<T>(
  sql: Query,
  appId: number,
  items: T[],
  labelNumbersOf: (item: T) => number[],
): AsyncGenerator<Part<T>> {
  const named = items.map((item) => ({ item, numbers: labelNumbersOf(item) }));
  const sizes = await LabelSizes.of(sql, appId, [...new Set(named.flatMap(({ numbers }) => numbers))]);
  let part: T[] = [];
  let total = 0;
  for (const { item, numbers } of named) {
    let bytes = 0;
    for (const number of numbers) {
      bytes += sizes.known(number) ?? (await sizes.measure(number));
      if (bytes > BYTES_A_PART) break;
    }
    if (part.length > 0 && total + bytes > BYTES_A_PART) {
      yield { items: part, isOversized: total > BYTES_A_PART };
      [part, total] = [[], 0];
    }
    part.push(item);
    total += bytes;
  }
  if (part.length > 0) yield { items: part, isOversized: total > BYTES_A_PART };
}

/** As many of the first items as fit, and at least one. */
export async function firstPart<T>(
  sql: Query,
  appId: number,
  items: T[],
  labelNumbersOf: (item: T) => number[],
): Promise<T[]> {
  for await (const part of inParts(sql, appId, items, labelNumbersOf)) return part.items;
  return [];
}

export function eventsThatFit(sql: Query, appId: number, events: StoredEvent[]): Promise<StoredEvent[]> {
  return firstPart(sql, appId, events, ({ labels, deviceLabels }) => [labels, deviceLabels]);
}

/** Postgres must unpack a compressed set to measure it, so those are measured only when their turn comes. */
class LabelSizes {
  private constructor(
    private readonly sql: Query,
    private readonly appId: number,
    private readonly sizes: Map<number, number | undefined>,
    private readonly unmeasured: number[],
  ) {}

  /** Takes the numbers in the order in which they will be asked for. */
  static async of(sql: Query, appId: number, numbers: number[]): Promise<LabelSizes> {
    const sizes = new Map<number, number | undefined>(numbers.map((number) => [number, 0]));
    if (numbers.length > 0) {
      const rows = await sql<{ number: number; bytes: number | null }[]>`
        select number, case when pg_column_compression(labels) is null then pg_column_size(labels) end as bytes
        from label_sets where app_id = ${appId} and number = any(${numbers}::int[])`;
      for (const { number, bytes } of rows) sizes.set(number, bytes ?? undefined);
    }
    const unmeasured = numbers.filter((number) => sizes.get(number) === undefined);
    return new LabelSizes(sql, appId, sizes, unmeasured);
  }

  known(number: number): number | undefined {
    return this.sizes.get(number);
  }

  /** Measures this set and the next few. */
  async measure(number: number): Promise<number> {
    const next = this.unmeasured.splice(this.unmeasured.indexOf(number), SETS_MEASURED_AT_ONCE);
    const rows = await this.sql<{ number: number; bytes: number }[]>`
      select number, octet_length(labels::text) as bytes
      from label_sets where app_id = ${this.appId} and number = any(${next}::int[])`;
    for (const row of rows) this.sizes.set(row.number, row.bytes);
    return this.known(number) ?? 0;
  }
}
