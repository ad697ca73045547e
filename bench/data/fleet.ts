import type { Services } from '@/server/boot/services';
import type { FleetPreset } from '@/server/demo/options';
import { sendFleet } from '@/server/demo/send-fleet';
import { progress } from '../table';
import { type BenchApp, endOfYesterday, type FilledApp, newApp, rangeOf } from './apps';

/** An app that is filled through the real ingest code. */
export async function loadFleet(
  services: Services,
  preset: FleetPreset,
  empty?: BenchApp,
): Promise<FilledApp> {
  const app = empty ?? (await newApp(services));
  const options = { ...preset, end: endOfYesterday() };
  services.storage.start();
  let tenths = 0;
  const events = await sendFleet(services, app.id, options, (fraction) => {
    if (Math.floor(fraction * 10) > tenths) progress(`Loading a fleet: ${++tenths * 10}%`);
  });
  return { ...app, events, range: rangeOf(options) };
}
