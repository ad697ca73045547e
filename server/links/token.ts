import { compactVerify, decodeProtectedHeader, SignJWT } from 'jose';
import type { LinkLabels } from '@/db/schema/links';

export interface SigningKey {
  id: string;
  secret: Uint8Array;
  revoked: boolean;
}

export interface Claims extends LinkLabels {
  /** The app. */
  aud: string;
  /** The link. */
  sub: string;
  /** The destination. */
  to: string;
}

/** No time goes into a token, so one link and one key always give the same one. */
export function signToken(claims: Claims, key: SigningKey): Promise<string> {
  return new SignJWT({ ...claims }).setProtectedHeader({ alg: 'HS256', kid: key.id }).sign(key.secret);
}

export function keyIdOf(token: string): string | undefined {
  try {
    const { kid } = decodeProtectedHeader(token);
    return typeof kid === 'string' ? kid : undefined;
  } catch {
    return undefined;
  }
}

export async function verifyToken(token: string, key: SigningKey): Promise<Claims | undefined> {
  // The last character of a signature has spare bits, so a damaged one could still decode the same.
  const signature = token.slice(token.lastIndexOf('.') + 1);
  if (Buffer.from(signature, 'base64url').toString('base64url') !== signature) return undefined;
  try {
    const { payload } = await compactVerify(token, key.secret, { algorithms: ['HS256'] });
    return JSON.parse(Buffer.from(payload).toString()) as Claims;
  } catch {
    return undefined;
  }
}
