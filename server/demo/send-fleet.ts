import { setImmediate } from 'node:timers/promises';
import type { Services } from '@/server/boot/services';
import type { Sender } from '@/server/ingest/load-senders';
import { issueLink } from '@/server/links/issue-link';
import { required } from '@/server/platform/required';
import { linksToIssue } from './catalogue';
import { type FleetBatch, simulateFleet } from './fleet';
import type { FleetOptions } from './options';
import type { BackendBatch } from './people';

/** Enough waiting requests to fill two commits. */
const IN_FLIGHT = 1200;
/** A server that does this must keep answering, so it gets a turn after this many requests. */
const REQUESTS_A_TURN = 100;

/** Its events count toward no cap. */
export async function simulatedSender(
  { senders }: Pick<Services, 'senders'>,
  appId: number,
): Promise<Sender> {
  return { ...required(await senders.ofApp(appId), 'the app'), simulated: true };
}

function* inTurn(...lists: Iterable<FleetBatch | BackendBatch>[]): Generator<FleetBatch | BackendBatch> {
  for (const list of lists) yield* list;
}

/** Issues a fleet's links and sends its events through ingest. Resolves with the number stored. */
export async function sendFleet(
  services: Pick<Services, 'db' | 'vault' | 'senders' | 'ingest'>,
  appId: number,
  options: Omit<FleetOptions, 'links'>,
  onProgress?: (fraction: number) => void,
): Promise<number> {
  const links = [];
  for (const input of linksToIssue(options)) links.push((await issueLink(services, appId, input)).link);
  const sender = await simulatedSender(services, appId);

  const inFlight: Promise<void>[] = [];
  const failures: unknown[] = [];
  let stored = 0;
  const send = async (batch: FleetBatch | BackendBatch): Promise<void> => {
    const { accepted, rejected } = await services.ingest['device' in batch ? 'accept' : 'acceptFromBackend'](
      sender,
      batch,
    );
    if (rejected[0]) throw new Error(`A simulated event was rejected (${rejected[0].message}).`);
    stored += accepted;
  };

  let [requests, days] = [0, 0];
  for (const { batches, backend } of simulateFleet({ ...options, links })) {
    for (const batch of inTurn(batches, backend)) {
      if (failures.length > 0) break;
      inFlight.push(send(batch).catch((error: unknown) => void failures.push(error)));
      if (inFlight.length > IN_FLIGHT) await inFlight.shift();
      if (++requests % REQUESTS_A_TURN === 0) await setImmediate();
    }
    if (failures.length > 0) break;
    onProgress?.(++days / options.days);
  }
  await Promise.all(inFlight);
  if (failures.length > 0) throw failures[0];
  return stored;
}
