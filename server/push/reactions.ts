// What to do about each answer of APNs, and what to tell the team.
import { MINUTE } from '@/server/platform/time/days';

export interface Answer {
  /** 0 if none came. */
  status: number;
  reason: string | null;
  /** With a 410: when the token stopped being valid, in Unix milliseconds. */
  timestamp?: number;
}

const MAX_ATTEMPTS = 8;

/** How long a push waits for its activity's token, and how long an activity counts as just started. */
export const TOKEN_WAIT_MINUTES = 10;

const KEY_REFUSALS = [
  'InvalidProviderToken',
  'MissingProviderToken',
  'BadEnvironmentKeyIdInToken',
  // Apple documents the spelling above, and APNs is reported to send this one.
  'BadEnvironmentKeyInToken',
  'BadCertificate',
  'BadCertificateEnvironment',
];
const NEEDS_NEW_CONNECTION = ['IdleTimeout', 'UnrelatedKeyIdInToken'];

export const refusesKey = ({ reason }: Answer): boolean => KEY_REFUSALS.includes(reason ?? '');
export const needsNewConnection = ({ status, reason }: Answer): boolean =>
  status === 0 || NEEDS_NEW_CONNECTION.includes(reason ?? '');

/** Milliseconds until the next try, or undefined if there is to be none. */
export function retryDelay(answer: Answer, attempts: number): number | undefined {
  if (attempts >= MAX_ATTEMPTS) return undefined;
  const doubling = 2 ** (attempts - 1);
  if (needsNewConnection(answer)) return 1000 * (doubling - 1);
  if (answer.reason === 'TooManyProviderTokenUpdates') return MINUTE * doubling;
  if (answer.status === 429) return 2000 * doubling;
  // Apple asks for 15 minutes. A newer update does not wait for that.
  return answer.status >= 500 && attempts <= 5 ? 15 * MINUTE * doubling : undefined;
}

const REMEDIES: [reasons: string[], remedy: string][] = [
  [
    ['BadDeviceToken'],
    'Usually a sandbox token reported as production, or the reverse. Check the environment that the app gives the SDK.',
  ],
  [
    ['DeviceTokenNotForTopic', 'BadTopic', 'MissingTopic', 'TopicDisallowed'],
    "Check the bundle id in Settings: it must be the app's own, not its extension's, and allowed for this key.",
  ],
  [
    KEY_REFUSALS,
    'Check the team id, the key id and that the key is for this environment, and enter the key again in Settings.',
  ],
  [
    ['ExpiredProviderToken', 'TooManyProviderTokenUpdates'],
    "Check the server's clock, and whether other senders renew tokens for this key too often.",
  ],
  [['Unregistered', 'ExpiredToken'], 'The activity is over, or the app was deleted. Stop sending to it.'],
  [['Forbidden'], 'Apple does not allow this key to send. Check it in your developer account.'],
  [['PayloadTooLarge'], 'Keep the payload within 4,096 bytes of UTF-8.'],
  [['TooManyRequests'], 'Send fewer updates to one activity.'],
  [
    ['InternalServerError', 'ServiceUnavailable', 'Shutdown'],
    'APNs was unwell. Nothing on your side needs to change.',
  ],
  [['Unreachable', ...NEEDS_NEW_CONNECTION], 'Check that the server can reach APNs over HTTP/2 on port 443.'],
  [['NoKey'], "There was no APNs key for this token's environment. Enter one in Settings."],
  [
    ['AwaitingToken'],
    `It is sent once the app reports the activity's push token, if that is within ${TOKEN_WAIT_MINUTES} minutes.`,
  ],
  [
    ['NoToken'],
    `No push token came within ${TOKEN_WAIT_MINUTES} minutes. The device may be offline. Check that the app reports push tokens, and the same reference, also when a push launches it in the background.`,
  ],
  [['ActivityEnded'], 'The activity ended while this waited for its push token. Stop sending to it.'],
];

export function remedyFor(reason: string): string {
  // A 5xx that came with no reason is named after its status.
  const known = reason.startsWith('Status5') ? 'InternalServerError' : reason;
  return (
    REMEDIES.find(([reasons]) => reasons.includes(known))?.[1] ??
    'APNs found the request malformed. Do not send it again unchanged; if Tessera sent it, that is a fault of ours.'
  );
}
