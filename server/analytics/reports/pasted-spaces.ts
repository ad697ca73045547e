// Text that is copied from a page, a chat or a document may hold spaces that only look like the label's.
import type { Query } from '@/db/connect';
import { configKeyOf } from './dimensions';
import type { Filter } from './selection';

const ODD_SPACES = /[\u00A0\u2000-\u200A\u202F\u205F\u3000]/g;
const INVISIBLE = /[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069\uFEFF]/g;

/** The value with ordinary spaces, unless the app has sent a label that is spelled just as given. */
export async function labelMeant(sql: Query, appId: number, value: string): Promise<string> {
  const plain = value.replace(ODD_SPACES, ' ').replace(INVISIBLE, '').trim();
  if (plain === value || plain === '') return value;
  // A configuration is JSON inside JSON, so its values are escaped twice.
  const escape = (text: string): string => JSON.stringify(text).slice(1, -1);
  const sent = await sql`
    select from label_sets where app_id = ${appId}
      and (strpos(labels::text, ${escape(value)}) > 0 or strpos(labels::text, ${escape(escape(value))}) > 0)
    limit 1`;
  return sent.length > 0 ? value : plain;
}

export async function withLabelsMeant<Asked extends { filters: Filter[] }>(
  sql: Query,
  appId: number,
  selection: Asked,
): Promise<Asked> {
  const filters: Filter[] = [];
  for (const { dimension, anyOf } of selection.filters) {
    const meant = [];
    // Destinations are stored with each event, where looking for one would read them all.
    for (const value of anyOf)
      meant.push(value === null || dimension === 'destination' ? value : await labelMeant(sql, appId, value));
    const key = configKeyOf(dimension);
    filters.push({
      dimension: key ? `config.${await labelMeant(sql, appId, key)}` : dimension,
      anyOf: meant,
    });
  }
  return { ...selection, filters };
}
