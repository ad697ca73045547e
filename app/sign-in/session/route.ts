// Signs in with a password, and out. After a server action that sets a cookie, Next would draw the
// page again, and a link that has just worked would be shown as used.
import { CredentialsSignin } from 'next-auth';
import { signIn, signOut } from '@/app/auth';
import { currentVisitor } from '@/app/visitor';
import { DISABLED, NO_PASSWORDS } from '@/server/accounts/users/policy';
import { endSession } from '@/server/accounts/users/sessions';
import { pageServices } from '@/server/boot/services';

const MAX_BODY_BYTES = 10_000;

const REFUSALS: Partial<Record<string, string>> = {
  forbidden: DISABLED,
  rate_limited: 'Too many tries. Wait 15 minutes, or reset your password.',
};

const refuse = (message: string): Response => new Response(message, { status: 403 });

export async function POST(request: Request): Promise<Response> {
  // Another site's page cannot send this content type without a CORS grant, and none is given.
  if (!request.headers.get('content-type')?.startsWith('application/json'))
    return refuse('Send the request as application/json.');
  if (pageServices().settings.ssoOnly) return refuse(NO_PASSWORDS);
  const { email, password } = Object(await readJson(request)) as Record<string, unknown>;
  try {
    await signIn('credentials', { email, password, redirect: false });
    return new Response(null, { status: 204 });
  } catch (error) {
    if (!(error instanceof CredentialsSignin)) throw error;
    return refuse(REFUSALS[error.code] ?? 'That email and password do not match.');
  }
}

/** Undefined for a body that cannot be an address and a password. */
async function readJson(request: Request): Promise<unknown> {
  if (Number(request.headers.get('content-length') ?? Infinity) > MAX_BODY_BYTES) return undefined;
  return request.json().catch(() => undefined);
}

export async function DELETE(): Promise<Response> {
  // next-auth would drop the cookie even if the session could not be ended.
  const visitor = await currentVisitor();
  if (visitor) await endSession(pageServices().db, visitor.sessionId);
  await signOut({ redirect: false });
  return new Response(null, { status: 204 });
}
