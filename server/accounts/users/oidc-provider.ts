// The requests to an OIDC provider that next-auth makes too strictly, or explains too little when they fail.
import { randomUUID } from 'node:crypto';
import { decodeJwt, SignJWT } from 'jose';
import * as z from 'zod';
import { log } from '@/server/platform/log';
import { networkProblem, TRUST_ADVICE } from '@/server/platform/network-problem';
import type { Settings } from '@/server/platform/settings';
import type { EmailClaims } from './oidc-email';

type Oidc = NonNullable<Settings['oidc']>;

const TIMEOUT_MS = 10_000;

const endpoint = z.url({ protocol: /^https?$/ });
const metadata = z.looseObject({
  issuer: z.string(),
  authorization_endpoint: endpoint,
  token_endpoint: endpoint,
  userinfo_endpoint: endpoint.optional().catch(undefined),
  token_endpoint_auth_methods_supported: z.array(z.string()).optional().catch(undefined),
});

export type OidcProvider = z.output<typeof metadata>;

export const withoutLastSlash = (issuer: string): string => issuer.replace(/\/+$/, '');

function call(url: string, init?: RequestInit): Promise<Response> {
  return fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error: unknown) => {
    const problem = networkProblem(error);
    const advice = problem?.kind === 'untrusted' ? TRUST_ADVICE : 'Check that it runs, and the address.';
    throw new Error(
      `The provider in OIDC_ISSUER ${problem?.text ?? 'cannot be reached'} (${url}). ${advice}`,
    );
  });
}

export async function discover({ issuer }: Oidc): Promise<OidcProvider> {
  const url = `${withoutLastSlash(issuer)}/.well-known/openid-configuration`;
  const response = await call(url, { headers: { accept: 'application/json' } });
  const provider = metadata.safeParse(await response.json().catch(() => undefined)).data;
  if (!response.ok || !provider) {
    throw new Error(
      `${url} answered ${response.status}, with no OpenID configuration. Set OIDC_ISSUER to the provider's issuer, which may include the path of a realm or tenant.`,
    );
  }
  const [given, own] = [issuer, provider.issuer].map((text) =>
    withoutLastSlash(URL.parse(text)?.href ?? text),
  );
  if (given === own) return provider;
  const advice = provider.issuer.includes('{') ? "that, with your tenant's id in it" : 'that';
  throw new Error(`The provider calls itself ${provider.issuer}. Set OIDC_ISSUER to ${advice}.`);
}

interface Credentials {
  authorization?: string;
  fields?: Record<string, string>;
}

const AUTH_METHODS: Record<
  string,
  (oidc: Oidc, provider: OidcProvider) => Credentials | Promise<Credentials>
> = {
  client_secret_basic: ({ clientId, clientSecret }) => ({
    authorization: `Basic ${btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`)}`,
  }),
  client_secret_post: ({ clientId, clientSecret }) => ({
    fields: { client_id: clientId, client_secret: clientSecret },
  }),
  client_secret_jwt: async ({ clientId, clientSecret }, { token_endpoint }) => ({
    fields: {
      client_id: clientId,
      client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
      client_assertion: await new SignJWT({
        iss: clientId,
        sub: clientId,
        aud: token_endpoint,
        jti: randomUUID(),
      })
        .setProtectedHeader({ alg: 'HS256' })
        .setIssuedAt()
        .setExpirationTime('1m')
        .sign(Buffer.from(clientSecret)),
    },
  }),
};

const tokenError = z.object({ error: z.string(), error_description: z.string().optional().catch(undefined) });

/** A provider may hold each client to one method, and may not list it. So they are tried in turn, the listed ones first. */
export async function requestTokens(
  oidc: Oidc,
  provider: OidcProvider,
  grant: URLSearchParams,
): Promise<Response> {
  const listed = provider.token_endpoint_auth_methods_supported ?? [];
  const methods = Object.entries(AUTH_METHODS)
    .filter(([name]) => listed.includes(name) || name !== 'client_secret_jwt')
    .sort(([a], [b]) => Number(listed.includes(b)) - Number(listed.includes(a)));
  let reason = '';
  let malformed: Response | undefined;
  for (const [, credentialsOf] of methods) {
    const { authorization, fields } = await credentialsOf(oidc, provider);
    const response = await call(provider.token_endpoint, {
      method: 'POST',
      redirect: 'manual',
      headers: { accept: 'application/json', ...(authorization && { authorization }) },
      body: new URLSearchParams([
        ...[...grant].filter(([name]) => name !== 'client_id'),
        ...Object.entries(fields ?? {}),
      ]),
    });
    const failure = response.ok
      ? undefined
      : tokenError.safeParse(
          await response
            .clone()
            .json()
            .catch(() => undefined),
        ).data;
    if (response.status === 401 || /^(invalid|unauthorized)_client$/.test(failure?.error ?? ''))
      reason ||= failure?.error_description ?? failure?.error ?? 'status 401';
    // Some say this of a method that they do not take, and some of a wrong code.
    else if (failure?.error === 'invalid_request') malformed ??= response;
    else return response;
  }
  if (malformed && !reason) return malformed;
  throw new Error(
    `The provider refused Tessera as its client (${reason}). Check OIDC_CLIENT_ID and OIDC_CLIENT_SECRET, and that the client may use authorization codes with a secret.`,
  );
}

/** Empty if the provider has no such endpoint, or it gives nothing about this subject: the ID token may do. */
export async function readUserinfo(
  { userinfo_endpoint: url }: OidcProvider,
  accessToken: string | undefined,
  subject: string,
): Promise<EmailClaims> {
  if (!url) return {};
  try {
    const response = await call(url, {
      redirect: 'manual',
      headers: { authorization: `Bearer ${accessToken}` },
    });
    if (!response.ok) throw new Error(`It answered ${response.status}.`);
    // Like the ID token, a signed answer is believed because it comes straight from the provider.
    const isSigned = response.headers.get('content-type')?.startsWith('application/jwt');
    const claims = z
      .looseObject({ sub: z.unknown() })
      .parse(isSigned ? decodeJwt(await response.text()) : await response.json());
    if (claims.sub !== subject) throw new Error('It is about another user.');
    return claims as EmailClaims;
  } catch (error) {
    log.info(`The provider's userinfo was not used. ${(error as Error).message}`);
    return {};
  }
}

/** Logs at the start what would fail the first sign-in. A made-up code shows whether the client is known. */
export async function checkProvider({ oidc, url }: Settings): Promise<OidcProvider | undefined> {
  if (!oidc) return undefined;
  let provider: OidcProvider | undefined;
  try {
    provider = await discover(oidc);
    const grant = {
      grant_type: 'authorization_code',
      code: randomUUID(),
      code_verifier: randomUUID() + randomUUID(),
      redirect_uri: `${url}/api/auth/callback/oidc`,
    };
    await requestTokens(oidc, provider, new URLSearchParams(grant));
  } catch (error) {
    log.warn(`Single sign-on will not work for now. ${(error as Error).message}`);
  }
  return provider;
}
