// The fleet's events for no app in particular, so that the same ones can go to any number of apps.
import type { Services } from '@/server/boot/services';
import { linksToIssue } from '@/server/demo/catalogue';
import { type FleetBatch, type FleetDay, simulateFleet } from '@/server/demo/fleet';
import { BENCHMARK_FLEET, type FleetPreset } from '@/server/demo/options';
import { issueLink } from '@/server/links/issue-link';
import { required } from '@/server/platform/required';
import { endOfYesterday } from './apps';

const LINKS = linksToIssue(BENCHMARK_FLEET);
/** The fleet cuts a few tokens short. The tail of a stand-in shows by how much. */
const TAIL = 32;
const STAND_IN = /STANDIN(\d+)(_+)/;

/** Its taps hold stand-ins for tokens. */
export function unsignedFleet(preset: FleetPreset): FleetDay[] {
  const links = LINKS.map(({ destination }, index) => ({
    destination,
    token: `STANDIN${index}${'_'.repeat(TAIL)}`,
  }));
  return [...simulateFleet({ ...preset, end: endOfYesterday(), links })];
}

/** Puts an app's tokens in place of the stand-ins. It issues only the links that are tapped. */
export async function signFor(
  services: Pick<Services, 'db' | 'vault' | 'senders'>,
  appId: number,
  batches: FleetBatch[],
): Promise<FleetBatch[]> {
  const tokens = new Map<string, string>();
  const signed = structuredClone(batches);
  for (const event of signed.flatMap(({ events }) => events)) {
    const [standIn, index = '', tail = ''] = STAND_IN.exec(event.url ?? '') ?? [];
    if (!standIn) continue;
    const token =
      tokens.get(index) ??
      (await issueLink(services, appId, required(LINKS[Number(index)], 'a link'))).link.token;
    tokens.set(index, token);
    event.url = event.url?.replace(standIn, token.slice(0, token.length - TAIL + tail.length));
  }
  return signed;
}
