import { Resolver } from 'node:dns/promises';
import { errorCode } from '@/db/connect';
import { Refusal } from '@/server/platform/refusal';

export type ResolveTxt = (name: string) => Promise<string[][]>;

export const resolveTxt: ResolveTxt = (name) => new Resolver({ timeout: 2000, tries: 2 }).resolveTxt(name);

export interface TxtRecord {
  name: string;
  value: string;
}

/** Below the host, because a host that is a CNAME can hold no other record. */
export function proofOf({ id, host }: { id: string; host: string }): TxtRecord {
  return { name: `_tessera.${host}`, value: `tessera-verification=${id}` };
}

export async function publishedValues(resolve: ResolveTxt, name: string): Promise<string[]> {
  try {
    // A record comes in pieces, and some DNS consoles keep the quotes that were pasted.
    return (await resolve(name)).map((pieces) => pieces.join('').replaceAll('"', '').trim());
  } catch (error) {
    const code = errorCode(error);
    if (code === 'ENOTFOUND' || code === 'ENODATA') return [];
    throw new Refusal('unavailable', `DNS gave no answer for ${name} (${code}). Try again shortly.`, {
      retryAfter: 10,
    });
  }
}
