import type { App } from '@/server/model/app';
import type { Labels } from '@/server/model/labels/schema';
import { Refusal } from '@/server/platform/refusal';
import { judgeTap, type Signature } from './judge-tap';
import type { Keyring, VerifiedToken } from './keyring';
import { keyIdOf } from './token';
import { type Marker, readMarker, unmarkUrl } from './url';

export interface Inspection {
  /** Null if the URL is not marked, or if a tap on it would be rejected. */
  signature: Signature | null;
  counted: boolean;
  reason: string;
  destination: string;
  labels: Labels;
}

/** Judges a URL as ingest would, and says why. Nothing is stored. */
export async function inspectUrl(
  { app, keyring }: { app: App; keyring: Keyring },
  url: string,
): Promise<Inspection> {
  const destination = unmarkUrl(url);
  const unjudged = (reason: string): Inspection => ({
    signature: null,
    counted: false,
    reason,
    destination,
    labels: {},
  });
  const marker = readMarker(url);
  if (!marker)
    return unjudged(
      'It has no _tsr parameter before any #, so the SDKs pass it on untouched and record nothing.',
    );

  const verified = (await keyring.verify([marker.token])).get(marker.token);
  try {
    const { signature, labels } = judgeTap({ url, marker, labels: {} }, verified);
    const counted = signature === 'valid' || (signature === 'unsigned' && !app.requireSignatures);
    const reason =
      signature === 'invalid'
        ? whyInvalid(marker, keyring.has(keyIdOf(marker.token)))
        : reasonFor(signature, counted, verified);
    return { signature, counted, reason, destination, labels };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return unjudged(`A tap on it is rejected (${error.message}).`);
  }
}

function reasonFor(
  signature: Exclude<Signature, 'invalid'>,
  counted: boolean,
  verified: VerifiedToken | undefined,
): string {
  switch (signature) {
    case 'valid':
      return 'This app signed these labels for this destination.';
    case 'unsigned':
      return `It has labels but no token${counted ? '' : ', and this app requires signatures'}. Issue a link for this kind and destination.`;
    case 'wrong_destination':
      return `Its token was signed for ${verified?.claims.to}. Issue a link for this destination, or for a prefix that ends in *.`;
    case 'revoked':
      return 'Its link, or the key that signed it, has been revoked. Widgets drawn before then still hold it.';
  }
}

function whyInvalid({ token }: Marker, knownKey: boolean): string {
  if (token === '')
    return 'It has no token, and the labels after the ~ cannot be read. They may have been cut short.';
  if (keyIdOf(token) === undefined) return 'Its token cannot be read. It may have been cut short.';
  return knownKey
    ? 'Its token was changed after it was signed.'
    : "Its token was not signed by any of this app's keys. It may be another app's.";
}
