// What the routes answer. `toZod` fails to compile once a schema and its type differ. One with an `id` is
// named in the OpenAPI document.
import * as z from 'zod';
import type { Receipt } from '@/server/ingest/ingest';
import { backendBatchSchema, backendEventSchema, batchSchema, eventSchema } from '@/server/ingest/schema';
import type { LinkView } from '@/server/links/link-view';
import type { SdkLink } from '@/server/links/list-links';
import type { SigningKeyView } from '@/server/links/signing-keys';
import type { AppView } from '@/server/model/app';
import { MAX_EVENTS } from '@/server/model/event';

const label = z.string().nullable();
const config = z.record(z.string(), z.string());
const time = z.iso.datetime();

/** Ingest reads the batch and its events apart, so that a bad event costs no other. */
export const batchBody = batchSchema.extend({
  events: z.array(eventSchema.meta({ id: 'Event' })).max(MAX_EVENTS),
});

export const backendBatchBody = backendBatchSchema.extend({
  events: z.array(backendEventSchema.meta({ id: 'BackendEvent' })).max(MAX_EVENTS),
});

export const receiptSchema = z.toZod<Receipt>()(
  z
    .object({
      accepted: z.int(),
      duplicates: z.int().describe('Events whose id was stored before.'),
      rejected: z.array(
        z.object({
          index: z.int(),
          id: label,
          code: z.enum(['invalid', 'too_old', 'in_future']),
          message: z.string(),
        }),
      ),
      ignored: z
        .array(z.string())
        .optional()
        .describe('The names of fields that were not understood, at most 20.'),
    })
    .meta({ id: 'Receipt' }),
);

export const appSchema = z.toZod<AppView>()(
  z
    .object({
      id: z.string(),
      teamId: z.string(),
      name: z.string(),
      timezone: z.string(),
      retentionDays: z.int(),
      requireSignatures: z.boolean(),
      recordDestinations: z.boolean(),
      currency: label.describe('The one that revenue is reported in.'),
      rates: z
        .record(z.string(), z.number())
        .describe('What one unit of each other currency is worth in it.'),
      simulated: z.boolean().describe('Its events are simulated sample data.'),
      createdAt: time,
    })
    .meta({ id: 'App' }),
);

const sdkLink = z.object({
  id: z.string(),
  destination: z.string(),
  kind: z.string(),
  surface: z.string(),
  region: label,
  family: label,
  variant: label,
  config: config.nullable(),
  token: z.string(),
});

export const sdkLinkSchema = z.toZod<SdkLink>()(sdkLink.meta({ id: 'SdkLink' }));

export const linkSchema = z.toZod<LinkView>()(
  sdkLink
    .extend({
      name: label,
      url: label.describe('Null for a destination that ends in *: the device adds the token to each URL.'),
      warnings: z.array(z.string()),
      createdAt: time,
      revokedAt: time.nullable(),
    })
    .meta({ id: 'Link' }),
);

export const signingKeySchema = z.toZod<SigningKeyView>()(
  z
    .object({
      id: z.string(),
      status: z
        .enum(['current', 'rotated', 'revoked'])
        .describe('The current key signs, a rotated one still verifies, and a revoked one does neither.'),
      createdAt: time,
    })
    .meta({ id: 'SigningKey' }),
);
