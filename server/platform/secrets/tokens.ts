import { createHash } from 'node:crypto';
import { randomId } from '../random-id';

/** A secret to hand out once, and the hash to store. */
export function newToken(prefix = ''): { token: string; hash: string } {
  const token = prefix + randomId(40);
  return { token, hash: hashOfToken(token) };
}

/** A token is 200 random bits, so a fast hash is as safe as a slow one. */
export function hashOfToken(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}
