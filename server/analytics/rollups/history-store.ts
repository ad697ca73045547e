import type { Query } from '@/db/connect';
import type { HistoryEntry } from './history';

/** As Postgres stores them. Marks take about five times this in memory. */
const BYTES_A_LOAD = 8_000_000;

export interface History {
  device: number;
  subject: string;
  marks: HistoryEntry[];
}

type Key = Omit<History, 'marks'>;
type StoredMark = [id: string, at: number, labels: number, deviceLabels: number];

export const keyOf = ({ device, subject }: Key): string => `${device}:${subject}`;

/** Yields the items in batches that fit in memory, each item with the marks that are stored under its key. */
export async function* loadHistories<T extends Key>(
  sql: Query,
  appId: number,
  items: T[],
): AsyncGenerator<(T & { stored: HistoryEntry[] })[]> {
  for (let left = items; left.length > 0;) {
    const rows = await sql<(Key & { marks: StoredMark[] | null })[]>`
      select device, subject,
        case when sum(pg_column_size(marks)) over (rows unbounded preceding) - pg_column_size(marks) < ${BYTES_A_LOAD} then marks end as marks
      from unnest(${left.map(({ device }) => device)}::int[], ${left.map(({ subject }) => subject)}::text[]) as wanted (device, subject)
      join histories using (device, subject)
      where app_id = ${appId}`;
    const found = new Map(rows.map((row) => [keyOf(row), row.marks]));
    const mustWait = (item: T): boolean => found.get(keyOf(item)) === null;
    yield left
      .filter((item) => !mustWait(item))
      .map((item) => ({ ...item, stored: found.get(keyOf(item))?.map(markOf) ?? [] }));
    left = left.filter(mustWait);
  }
}

function markOf([id, at, labels, deviceLabels]: StoredMark): HistoryEntry {
  return { id, at, labels, deviceLabels };
}

/** A history with no marks has no row. */
export async function saveHistories(sql: Query, appId: number, histories: History[]): Promise<void> {
  const rows = histories
    .filter(({ marks }) => marks.length > 0)
    .map(({ device, subject, marks }) => ({
      device,
      subject,
      marks: marks.map((mark): StoredMark => [mark.id, mark.at, mark.labels, mark.deviceLabels]),
    }));
  if (rows.length > 0) {
    await sql`
      insert into histories (app_id, device, subject, marks)
      select ${appId}, device, subject, marks
      from json_to_recordset(${JSON.stringify(rows)}::json) as saved (device int, subject text, marks json)
      on conflict (app_id, device, subject) do update set marks = excluded.marks`;
  }
  const empty = histories.filter(({ marks }) => marks.length === 0);
  if (empty.length > 0) {
    const [devices, subjects] = [empty.map(({ device }) => device), empty.map(({ subject }) => subject)];
    await sql`
      delete from histories where app_id = ${appId} and device = any(${devices}::int[])
        and (device, subject) in (select * from unnest(${devices}::int[], ${subjects}::text[]))`;
  }
}
