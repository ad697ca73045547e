import type { ReactNode } from 'react';
import type { Signature } from '@/server/links/judge-tap';
import { Badge, type Tone } from './ui/notice';

const SIGNATURES: Record<Signature, { title: string; tone: Tone; remedy?: string }> = {
  valid: { title: 'Signed', tone: 'good' },
  unsigned: { title: 'Unsigned', tone: 'plain' },
  invalid: {
    title: 'Invalid',
    tone: 'bad',
    remedy: "The token is damaged or another app's. Paste the URL on the Links page to see which.",
  },
  wrong_destination: {
    title: 'Wrong destination',
    tone: 'bad',
    remedy:
      'The token was signed for another URL. Issue a link for this one, or for a prefix that ends in *.',
  },
  revoked: {
    title: 'Revoked',
    tone: 'bad',
    remedy: 'The link or its key was revoked. Reload the widget, so that it takes a live token.',
  },
};

export function SignatureBadge({ signature }: { signature: Signature }): ReactNode {
  return <Badge tone={SIGNATURES[signature].tone}>{SIGNATURES[signature].title}</Badge>;
}

/** How to mend a tap that is not counted. */
export function signatureRemedy(signature: Signature): string | undefined {
  return SIGNATURES[signature].remedy;
}
