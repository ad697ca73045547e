// An export as Postgres alone would make it: the same rows and columns, in the same order.
import type { Sql } from 'postgres';

const EVENT_LABELS =
  'kind surface family region config variant link signature state name success widgets controls';
const DEVICE_LABELS = 'platform osVersion appVersion country';

const columns = (table: string, names: string): string =>
  names
    .split(' ')
    .map((name) => `${table}.labels ->> '${name}'`)
    .join(', ');

/** One line a row. `COPY` takes no parameters, so the values are written into it. */
export function copyEvents(
  sql: Sql,
  appId: number,
  from: string,
  to: string,
): Promise<NodeJS.ReadableStream> {
  const statement = `
    copy (
      select e.id, type, at, external_id, activity_id, widget_id, value, count,
        ${columns('l', EVENT_LABELS)}, ${columns('d', DEVICE_LABELS)}
      from events as e
      join devices on devices.app_id = e.app_id and devices.number = e.device
      join label_sets as l on l.app_id = e.app_id and l.number = e.labels
      join label_sets as d on d.app_id = e.app_id and d.number = e.device_labels
      where e.app_id = ${appId} and at >= '${from}T00:00Z' and at < '${to}T24:00Z'
      order by at, e.id
    ) to stdout`;
  return sql.unsafe(statement).readable();
}
