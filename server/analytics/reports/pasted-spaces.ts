// Text that is copied from a page, a chat or a document may hold spaces that only look like the label's.
import { DEVICE_LABELS, EVENT_LABELS } from '@/server/model/event';
import { configKeyOf, isTrait, traitKeyOf } from '@/server/model/labels/filter';
import { any, duck, names } from '@/server/storage/duckdb/sql';
import type { Snapshot } from '@/server/storage/snapshot';
import type { Filter } from './selection';

const ODD_SPACES = /[\u00A0\u2000-\u200A\u202F\u205F\u3000]/g;
const INVISIBLE = /[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069\uFEFF]/g;

/** The value with ordinary spaces, unless the app has sent a label that is spelled just as given. */
export async function labelMeant(snapshot: Snapshot, value: string): Promise<string> {
  const plain = value.replace(ODD_SPACES, ' ').replace(INVISIBLE, '').trim();
  if (plain === value || plain === '') return value;
  // A configuration is JSON, and in a list it is JSON inside JSON.
  const escape = (text: string): string => JSON.stringify(text).slice(1, -1);
  const spellings = [...new Set([value, escape(value), escape(escape(value))])];
  for (const [table, lists] of [
    ['events', ['widgets', 'controls', 'traits']],
    ['closed', ['entries', 'traits']],
  ] as const) {
    const columns = names([...EVENT_LABELS, ...DEVICE_LABELS, ...lists]);
    const holdsIt = any(
      columns.flatMap((column) => spellings.map((text) => duck`contains(${column}, ${text})`)),
    );
    const sent = await snapshot.session.rows(
      duck`select 1 from ${snapshot.table(table)} where ${holdsIt} limit 1`,
    );
    if (sent.length > 0) return value;
  }
  return plain;
}

export async function withLabelsMeant<Asked extends { filters: Filter[] }>(
  snapshot: Snapshot,
  selection: Asked,
): Promise<Asked> {
  const filters: Filter[] = [];
  for (const { dimension, anyOf } of selection.filters) {
    const meant = [];
    for (const value of anyOf) meant.push(value === null ? value : await labelMeant(snapshot, value));
    const key = configKeyOf(dimension) ?? traitKeyOf(dimension);
    const prefix = isTrait(dimension) ? 'trait' : 'config';
    filters.push({
      dimension: key ? `${prefix}.${await labelMeant(snapshot, key)}` : dimension,
      anyOf: meant,
    });
  }
  return { ...selection, filters };
}
