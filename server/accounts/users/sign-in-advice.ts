// What the log tells the operator when a sign-in through a provider fails.
import type { Settings } from '@/server/platform/settings';

export const REFUSAL_ADVICE = new Map([
  [
    'no_address',
    'The provider in OIDC_ISSUER sent no address. Have it put the claim email in the ID token or userinfo.',
  ],
  [
    'unconfirmed',
    'The provider in OIDC_ISSUER sent an email with no email_verified, or only a upn. If its users cannot choose their own address, set OIDC_TRUST_EMAIL=true.',
  ],
]);

/** next-auth's errors leave out what the provider said, and do not know our settings. */
export function explainFailure(
  error: Error,
  provider: unknown,
  query: URLSearchParams | undefined,
  { url }: Settings,
): string {
  if (provider !== 'oidc' && provider !== 'github') return 'A sign-in failed';
  const details =
    error.cause && typeof error.cause === 'object' ? new Map(Object.entries(error.cause)) : undefined;
  const said = ['error', 'error_description'].flatMap(
    (name): unknown => query?.get(name) ?? details?.get(name) ?? [],
  );
  const cause =
    said.length > 0 ? `The provider said ${JSON.stringify(said.join(': ').slice(0, 300))}.` : error.message;
  // `requestTokens` and `discover` have named the setting.
  if (cause.includes('OIDC_')) return `A sign-in failed. ${cause}`;
  const prefix = provider.toUpperCase();
  return `A sign-in failed: ${cause} Check ${prefix}_CLIENT_ID and ${prefix}_CLIENT_SECRET, that the provider has the callback ${url}/api/auth/callback/${provider}, and that people open Tessera at TESSERA_URL.`;
}
