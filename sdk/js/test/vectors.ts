// Runs under Node and under Hermes.
import clocks from '../../vectors/clock.json';
import marks from '../../vectors/mark.json';
import matches from '../../vectors/match.json';
import reads from '../../vectors/read.json';
import variants from '../../vectors/variant.json';
import { timesToSend } from '../src/clock';
import { hash } from '../src/ids';
import { markUrl, readUrl, reportedUrl } from '../src/links';
import { matchesDestination } from '../src/url';

/** Each vector's name, what the SDK makes of it, and what it should. */
export const results = () => [
  ...marks.map(({ name, destination, labels, links, url }) => [
    name,
    markUrl(destination, labels, links),
    url,
  ]),
  ...matches.map(({ url, destination, matches }) => [
    `${url} against ${destination}`,
    matchesDestination(url, destination),
    matches,
  ]),
  ...reads.map(({ name, url, tap }) => [
    name,
    tap ? { ...readUrl(url), sent: reportedUrl(url) } : readUrl(url),
    tap ?? { destination: url },
  ]),
  ...clocks.map(({ name, recorded, now, sentAt, times }) => [
    name,
    timesToSend(recorded, now),
    { sentAt, times },
  ]),
  ...variants.map(({ experiment, deviceId, hash: expected }) => [
    `the hash of ${experiment}:${deviceId}`,
    hash(`${experiment}:${deviceId}`),
    expected,
  ]),
];
