import * as z from 'zod';
import { isObject } from '@/server/model/labels/config';
import { type Labels, labelsSchema, mergeLabels } from '@/server/model/labels/schema';
import { invalid, refusalOf } from '@/server/platform/refusal';
import type { VerifiedToken } from './keyring';
import { type Marker, matchesDestination } from './url';

export const SIGNATURES = ['valid', 'unsigned', 'invalid', 'wrong_destination', 'revoked'] as const;
export type Signature = (typeof SIGNATURES)[number];

export interface Verdict {
  signature: Signature;
  labels: Labels;
  link?: string;
}

export interface Tap {
  url: string;
  marker: Marker;
  /** Labels sent beside the URL. */
  labels: Labels;
}

const contextSchema = z.compile(labelsSchema, { strict: true });

const INVALID: Verdict = { signature: 'invalid', labels: {} };

/** Signed labels win over the context, which wins over labels sent beside the URL. */
export function judgeTap({ url, marker, labels }: Tap, verified: VerifiedToken | undefined): Verdict {
  if (marker.token !== '' && !verified) return INVALID;
  const context = readContext(marker.context, verified !== undefined);
  const unsigned = mergeLabels(labels, context ?? {});
  // A damaged context costs a signed tap only its extra labels; an unsigned one has nothing else.
  if (!verified) return context ? { signature: 'unsigned', labels: unsigned } : INVALID;

  const { claims, revoked } = verified;
  const signature = revoked ? 'revoked' : matchesDestination(url, claims.to) ? 'valid' : 'wrong_destination';
  return { signature, labels: mergeLabels(unsigned, claims), link: claims.sub };
}

function readContext(encoded: string, signed: boolean): Labels | undefined {
  if (encoded === '') return {};
  let context: unknown;
  try {
    context = JSON.parse(Buffer.from(encoded, 'base64url').toString());
  } catch {
    return undefined;
  }
  if (!isObject(context)) return undefined;
  const labels = contextSchema.safeParse(context);
  if (labels.success) return labels.data;
  if (!signed) throw invalid('url', `url: in its context, ${refusalOf(labels.error).message}`);

  // The URL is fixed until the widget is drawn again, so a refusal would lose every tap on it.
  const faulty = new Set(labels.error.issues.map(({ path }) => path[0]));
  const sound = Object.entries(context).filter(([name]) => !faulty.has(name));
  return contextSchema.safeParse(Object.fromEntries(sound)).data;
}
