import { decodeJwt } from 'jose';
import { expect, test } from 'vitest';
import marks from '@/sdk/vectors/mark.json';
import matches from '@/sdk/vectors/match.json';
import reads from '@/sdk/vectors/read.json';
import shortened from '@/sdk/vectors/shorten.json';
import { labelsSchema } from '@/server/model/labels/schema';
import { judgeTap } from './judge-tap';
import { markUrl, matchesDestination, readMarker, unmarkUrl } from './url';

/** The verdict on a URL, given that its token is genuine and holds these claims. */
function judge(url, claims) {
  const tap = { url, marker: readMarker(url), labels: {} };
  const { signature, labels } = judgeTap(tap, claims && { claims, revoked: false });
  return { signature, labels: { ...labels, surface: labels.surface ?? 'widget' } };
}

test.each(marks)('mark: $name', ({ links, destination, labels, token, context, url }) => {
  const suffix = context && `~${Buffer.from(context).toString('base64url')}`;
  expect(markUrl(destination, token + suffix)).toBe(url);

  const link = links.find((each) => each.token === token);
  expect(judge(url, link && { ...labelsSchema.parse(link), to: link.destination })).toEqual({
    signature: link ? 'valid' : 'unsigned',
    labels: labelsSchema.parse({ surface: 'widget', ...labels }),
  });
});

test.each(matches)('match: $url and $destination', ({ url, destination, matches }) => {
  expect(matchesDestination(url, destination)).toBe(matches);
});

test.each(reads)('read: $name', ({ url, tap }) => {
  expect(readMarker(url)).toEqual(tap ? readMarker(tap.sent) : undefined);
  expect(unmarkUrl(url)).toBe(tap?.destination ?? url);
  if (!tap) return;
  const { token } = readMarker(url);
  expect(judge(tap.sent, token ? decodeJwt(token) : undefined).labels).toEqual(tap.labels);
});

test.each(shortened)('shorten: $name', ({ url, destination, sent }) => {
  const claims = destination && { to: destination, kind: 'K' };
  expect(judge(sent, claims)).toEqual(judge(url, claims));
});
