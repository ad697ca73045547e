import type { Fragment, Sql } from 'postgres';
import type { Query } from '@/db/connect';
import { inTransaction } from '@/db/transaction';
import { eventValue, instant, type StoredEvent } from '@/server/model/event';
import { labelsOfEvent, readLabelSets } from '@/server/model/read-label-sets';
import { firstPart } from '../rollups/label-bytes';
import type { EventRow } from './columns';

const EVENTS_A_PAGE = 10_000;

export interface Scan {
  appId: number;
  /** The condition on a row of `events`. */
  matching: Fragment;
  /** Starts at this epoch, and orders by epoch before time. */
  fromEpoch?: number;
}

interface Row extends StoredEvent {
  widgetId: string | null;
  epoch?: string;
}

interface Device {
  number: number;
  /** Null once erased. */
  id: string | null;
  debug: boolean;
}

interface Page {
  events: EventRow[];
  /** Absent on the last page. */
  next?: { after: Row; limit: number };
}

/**
 * Pages of events in time order, without those of erased devices. There is at least one, and any may be empty. Each
 * is a transaction of its own, so a slow reader holds no connection, and the next is read while this one is sent.
 */
export async function* readPages(pool: Sql, scan: Scan): AsyncGenerator<EventRow[]> {
  let coming: Promise<Page> | undefined = readPage(pool, scan, EVENTS_A_PAGE);
  let settled: Promise<unknown> | undefined;
  try {
    while (coming) {
      const { events, next }: Page = await coming;
      coming = next && readPage(pool, scan, next.limit, next.after);
      // A failure is thrown when its page's turn comes, which is never if the reader has left.
      settled = coming?.catch(() => undefined);
      yield events;
    }
  } finally {
    // Or a reader who leaves and comes back could have any number of queries running.
    await settled;
  }
}

/** One transaction, so that no failover can come between the events and what their numbers stand for. */
function readPage(pool: Sql, scan: Scan, limit: number, after?: Row): Promise<Page> {
  const read = async (sql: Query): Promise<Page> => {
    const found = await selectRows(sql, scan, limit, after);
    const rows = await rowsThatFit(sql, scan.appId, found);
    const last = found.length === limit || rows.length < found.length ? rows.at(-1) : undefined;
    return {
      events: await lookUpNumbers(sql, scan.appId, rows),
      next: last && { after: last, limit: Math.min(2 * rows.length, EVENTS_A_PAGE) },
    };
  };
  return inTransaction(pool, read, { freshPlans: true });
}

function selectRows(sql: Query, scan: Scan, limit: number, after?: Row): Promise<Row[]> {
  const epoch = scan.fromEpoch === undefined ? sql`` : sql`epoch,`;
  return sql<Row[]>`
    select ${epoch} id, type, round(date_part('epoch', at) * 1000) as at, device, labels,
      device_labels as "deviceLabels", activity_id as "activityId", widget_id as "widgetId", ${eventValue(sql)} as value, destination
    from events
    where app_id = ${scan.appId} and ${scan.matching} and ${comesAfter(sql, scan, after)}
    order by ${epoch} events.at, id
    limit ${limit}`;
}

/** The indexes end before the id, so each condition has a first part that an index can start from. */
function comesAfter(sql: Query, { fromEpoch }: Scan, row?: Row): Fragment {
  if (!row) return fromEpoch === undefined ? sql`true` : sql`epoch >= ${fromEpoch}::int8`;
  const at = instant(sql, row.at);
  if (row.epoch === undefined) return sql`at >= ${at} and (at > ${at} or id > ${row.id}::uuid)`;
  return sql`(epoch, at) >= (${row.epoch}::int8, ${at})
    and (epoch <> ${row.epoch}::int8 or at <> ${at} or id > ${row.id}::uuid)`;
}

/** A snapshot can hold a megabyte, so a count of events does not bound a page's memory. */
async function rowsThatFit(sql: Query, appId: number, rows: Row[]): Promise<Row[]> {
  const numbers = [...new Set(rows.map(({ labels }) => labels))];
  const firstLeftOut = numbers[(await firstPart(sql, appId, numbers, (number) => [number])).length];
  if (firstLeftOut === undefined) return rows;
  const end = rows.findIndex(({ labels }) => labels === firstLeftOut);
  return rows.slice(0, end);
}

async function lookUpNumbers(sql: Query, appId: number, rows: Row[]): Promise<EventRow[]> {
  const [deviceNumbers, labelNumbers] = [new Set<number>(), new Set<number>()];
  for (const { device, labels, deviceLabels } of rows) {
    deviceNumbers.add(device);
    labelNumbers.add(labels).add(deviceLabels);
  }
  const labelsOf = await readLabelSets(sql, appId, labelNumbers);
  // One pass over the index costs Postgres far less than a join, which descends it for each event.
  const devices = new Map<number, Device>();
  for (const device of await sql<Device[]>`
    select number, external_id as id, debug from devices
    where app_id = ${appId} and number = any(${`{${[...deviceNumbers].join()}}`}::int[])`)
    devices.set(device.number, device);

  const events: EventRow[] = [];
  for (const row of rows) {
    const { id, type, at, device: number, labels, deviceLabels, activityId, widgetId, value } = row;
    // A failover under release 0.1.0 may have lost a device's row. Its events still count, so they are exported.
    const device = devices.get(number) ?? { id: `lost-${number}`, debug: false };
    if (device.id === null) continue;
    events.push({
      id,
      type,
      at,
      deviceId: device.id,
      debug: device.debug,
      labels: labelsOfEvent(type, labelsOf(labels)),
      deviceLabels: labelsOf(deviceLabels),
      activityId,
      widgetId,
      value,
      destination: row.destination ?? null,
    });
  }
  return events;
}
