import { randomUUID } from 'node:crypto';
import type { Services } from '@/server/boot/services';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { simulatedSender } from './send-fleet';

export const INCIDENT_DAYS_AGO = 6;

const TAPS = 64;

/** A day on which links were cut short on their way, so that the sample app has an alert to show. */
export async function sendIncident(
  { senders, ingest }: Pick<Services, 'senders' | 'ingest'>,
  appId: number,
): Promise<void> {
  const sender = await simulatedSender({ senders }, appId);
  const zone = Zone.named(sender.app.timezone);
  const morning = zone.startOf(zone.today() - INCIDENT_DAYS_AGO) + 8 * HOUR;
  const events = Array.from({ length: TAPS }, (_, index) => ({
    id: randomUUID(),
    type: 'tap',
    at: morning + 9 * index * MINUTE,
    url: 'wayfare://forecast/header?_tsr=eyJhbGci',
  }));
  await ingest.accept(sender, { device: { id: randomUUID(), platform: 'ios' }, events });
}
