// An app with many taps. Ingest would take several times as long, so only a sample goes through it.
import type { Sql } from 'postgres';
import { requestRebuild } from '@/server/analytics/rollups/fold-state';
import type { Services } from '@/server/boot/services';
import type { FleetBatch } from '@/server/demo/fleet';
import { BENCHMARK_FLEET } from '@/server/demo/options';
import { required } from '@/server/platform/required';
import { DAY } from '@/server/platform/time/days';
import { inParallel } from '../in-parallel';
import { count, progress } from '../table';
import { endOfYesterday, type FilledApp, newApp, rangeOf } from './apps';
import { signFor, unsignedFleet } from './unsigned-fleet';

const TAPS_A_DEVICE = 50;
/** Each day holds one in so many of the sample's taps. */
const SAMPLE_DAYS = 3;
/** A busier fleet gives the sample sooner. */
const INTENSITY = 3;
/** It has no factor in common with 90, so steps of this many days spread over the whole range. */
const STRIDE = 37;

export async function loadTaps(services: Services, sql: Sql, devices: number): Promise<FilledApp> {
  const app = await newApp(services);
  const { days } = BENCHMARK_FLEET;
  const range = rangeOf({ end: endOfYesterday(), days });
  const tapsADay = Math.ceil((TAPS_A_DEVICE * devices) / days);

  progress('Sending a sample of taps');
  const sample = await signFor(services, app.id, sampleOf(devices, SAMPLE_DAYS * tapsADay));
  const sender = required(await services.senders.ofApp(app.id), 'the app');
  await inParallel(1000, sample, (batch) => services.ingest.accept(sender, batch));

  await sql`drop table if exists sample_taps`;
  await sql`
    create unlogged table sample_taps as
    select id, device, labels, device_labels, widget_id, (extract(epoch from at) * 1000)::int8 % ${DAY}::int8 as time
    from events where app_id = ${app.id}`;
  await sql`delete from events where app_id = ${app.id}`;
  await sql`delete from fold_queue where app_id = ${app.id}`;
  await sql`vacuum analyze events, sample_taps`;

  progress(`Copying ${count(tapsADay)} of them to each of ${days} days`);
  const everyDay = Array.from({ length: days }, (_, index) => range.from + index);
  await inParallel(2, everyDay, (day) => copyToDay(sql, app.id, day, tapsADay));
  await sql`drop table sample_taps`;
  await sql`analyze`;

  progress('Building their rollups');
  await requestRebuild(sql, app.id);
  return { ...app, events: tapsADay * days, range };
}

function sampleOf(devices: number, size: number): FleetBatch[] {
  const days = unsignedFleet({ ...BENCHMARK_FLEET, devices, intensity: INTENSITY });
  const sample: FleetBatch[] = [];
  let left = size;
  for (let step = 0; step < days.length; step++) {
    for (const { device, events } of required(days[(step * STRIDE) % days.length], 'a day').batches) {
      const taps = events.filter(({ type }) => type === 'tap');
      if (taps.length > 0) sample.push({ device, events: taps });
      left -= taps.length;
    }
    if (left <= 0) return sample;
  }
  throw new Error(`The fleet has fewer than ${size} taps.`);
}

/** A copy keeps its device, labels and time of day. Its id begins with its new time, as an SDK's would. */
async function copyToDay(sql: Sql, appId: number, day: number, taps: number): Promise<void> {
  await sql`
    insert into events (app_id, id, type, at, device, labels, device_labels, widget_id)
    select ${appId}, encode(overlay(uuid_send(id) placing substring(int8send(ms) from 3) from 1), 'hex')::uuid, 'tap',
      timestamptz 'epoch' + ms * interval '1 millisecond', device, labels, device_labels, widget_id
    from (
      select *, ${day * DAY}::int8 + time as ms from sample_taps order by uuid_hash_extended(id, ${day}::int8) limit ${taps}
    ) as chosen
    order by ms`;
}
