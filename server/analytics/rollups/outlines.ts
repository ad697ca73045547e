// An outline is a label set without its bulk: it has no configuration, and its lists name each kind once.
import type { Fragment } from 'postgres';
import type { Query } from '@/db/connect';
import type { Entry, LabelSet } from '@/server/model/event';
import type { LabelSets } from '@/server/model/read-label-sets';
import type { ListName } from './install-facts';

const SETS_A_QUERY = 500;

type Kinds = string[] | null;

/** For rules that look at more label sets than a fold could hold whole. */
export async function readOutlines(sql: Query, appId: number, numbers: Iterable<number>): Promise<LabelSets> {
  const kindsIn = (name: ListName): Fragment => sql`
    case when labels ? ${name}::text then jsonb_path_query_array(labels -> ${name}::text, '$[*].kind') end`;
  const wanted = [...new Set(numbers)];
  const byNumber = new Map<number, LabelSet>();
  const byText = new Map<string, LabelSet>();
  for (let first = 0; first < wanted.length; first += SETS_A_QUERY) {
    // The inner query unpacks each set once, where each mention of the column would do so again.
    const rows = await sql<{ number: number; json: string }[]>`
      select number, jsonb_build_array(labels - 'widgets' - 'controls', ${kindsIn('widgets')}, ${kindsIn('controls')})::text as json
      from (
        select number, labels - 'config' as labels from label_sets
        where app_id = ${appId} and number = any(${wanted.slice(first, first + SETS_A_QUERY)}::int[]) offset 0
      ) as sets`;
    for (const { number, json } of rows) {
      const outline = byText.get(json) ?? parseOutline(json);
      byText.set(json, outline);
      byNumber.set(number, outline);
    }
  }
  return (number) => byNumber.get(number) ?? {};
}

function parseOutline(json: string): LabelSet {
  const [labels, widgets, controls] = JSON.parse(json) as [LabelSet, Kinds, Kinds];
  return { ...labels, widgets: entriesOf(widgets), controls: entriesOf(controls) };
}

function entriesOf(kinds: Kinds): Entry[] | undefined {
  return kinds ? [...new Set(kinds)].map((kind) => ({ kind })) : undefined;
}
