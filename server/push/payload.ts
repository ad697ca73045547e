import * as z from 'zod';
import { readTime, SWIFT_EPOCH } from '@/server/model/event-time';
import { isObject } from '@/server/model/labels/config';
import {
  HALF_A_PAIR,
  LabelProblem,
  optionalLabel,
  reporting,
  requiredLabel,
  text,
  textOrNumber,
} from '@/server/model/labels/text';
import { Refusal } from '@/server/platform/refusal';

const MAX_PAYLOAD_BYTES = 4096;
const MAX_DEPTH = 32;

/** APNs would accept it, and the device then fail to decode the push. */
function refuseBrokenText(value: unknown): void {
  if (typeof value === 'string' && !value.isWellFormed()) throw new LabelProblem(HALF_A_PAIR);
}

/** A value as Swift will decode it, which for a `Date` is seconds since 2001. */
function forSwift(value: unknown, depth = 0): unknown {
  if (depth > MAX_DEPTH) throw new LabelProblem(`is nested more than ${MAX_DEPTH} deep`);
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    throw new LabelProblem('holds a number too large to pass on exactly; send it as text');
  refuseBrokenText(value);
  if (Array.isArray(value)) return value.map((item) => forSwift(item, depth + 1));
  if (!isObject(value)) return value;
  Object.keys(value).forEach(refuseBrokenText);
  if (!('$date' in value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, forSwift(item, depth + 1)]));
  if (typeof value.$date !== 'string' || Object.keys(value).length > 1)
    throw new LabelProblem('holds a $date that is not just {"$date": "2026-01-31T09:00:00Z"}');
  try {
    return (readTime(value.$date) - SWIFT_EPOCH) / 1000;
  } catch (error) {
    throw new LabelProblem(`holds a $date that ${(error as Error).message}`);
  }
}

const swiftObject = z
  .unknown()
  .refine(isObject, 'must be an object')
  .meta({ type: 'object' })
  .transform(reporting((value) => forSwift(value)));

const unixSeconds = textOrNumber
  .nullish()
  .transform(reporting((time) => (time == null ? undefined : Math.floor(readTime(time) / 1000))))
  .describe('RFC 3339, or Unix seconds or milliseconds.');

const alertText = z.union(
  [text, z.object({ 'loc-key': text, 'loc-args': z.array(text).optional() })],
  'must be text, or have a loc-key',
);
const alert = z
  .object(
    { title: alertText.optional(), body: alertText.optional(), sound: text.optional() },
    'must be an object with "title" and "body"',
  )
  .refine(({ title, body }) => title || body, 'must have a "title" or a "body"')
  .transform(reporting((value) => forSwift(value)));

/** Unknown fields are ignored, so `stale-date` as Apple spells it, or `stale_date`, would be lost without a word. */
function inCamelCase(body: unknown, context: z.RefinementCtx): unknown {
  if (!isObject(body)) return body;
  const fields = new Map<string, unknown>();
  for (const [key, value] of Object.entries(body)) {
    const name = key.replace(/(?<=[a-z])[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (fields.has(name)) context.addIssue({ code: 'custom', path: [name], message: 'is given twice' });
    fields.set(name, value);
  }
  return Object.fromEntries(fields);
}

const common = {
  state: swiftObject.describe('The ContentState. {"$date": "<RFC 3339>"} within it becomes a Swift Date.'),
  staleDate: unixSeconds,
  relevanceScore: z.number('must be a number').nullish(),
  priority: z
    .literal([5, 10], 'must be 5 or 10')
    .default(10)
    .describe("10 spends the device's hourly budget, and 5 does not."),
};

export const pushInput = z.preprocess(
  inCamelCase,
  z
    .object(
      {
        event: text
          .trim()
          .toLowerCase()
          .pipe(z.enum(['update', 'end'], 'must be update or end')),
        ...common,
        alert: alert.nullish(),
        dismissalDate: unixSeconds,
      },
      'The body must be a JSON object with "event" and "state".',
    )
    .refine(({ event, dismissalDate }) => event === 'end' || dismissalDate === undefined, {
      path: ['dismissalDate'],
      error: 'is for the event "end" only',
    }),
);

export const startInput = z.preprocess(
  inCamelCase,
  z.object(
    {
      kind: requiredLabel().describe("The attributes type's name."),
      attributes: swiftObject,
      reference: optionalLabel(textOrNumber).describe(
        'The reference that the app will report for it. Pushes to that reference then wait for the activity.',
      ),
      ...common,
      alert,
    },
    'The body must be a JSON object with "kind", "attributes", "state" and "alert".',
  ),
);

export type PushInput = z.output<typeof pushInput> | (z.output<typeof startInput> & { event: 'start' });

/** The body for APNs. */
export function payloadOf(input: PushInput, now: number): string {
  const aps = {
    timestamp: Math.floor(now / 1000),
    event: input.event,
    'content-state': input.state,
    alert: input.alert ?? undefined,
    'stale-date': input.staleDate,
    'relevance-score': input.relevanceScore ?? undefined,
    ...(input.event === 'start'
      ? { 'attributes-type': input.kind, attributes: input.attributes, 'input-push-token': 1 }
      : { 'dismissal-date': input.dismissalDate }),
  };
  const payload = JSON.stringify({ aps });
  const bytes = Buffer.byteLength(payload);
  if (bytes <= MAX_PAYLOAD_BYTES) return payload;
  throw new Refusal(
    'too_large',
    `The payload would be ${bytes} bytes, and APNs takes ${MAX_PAYLOAD_BYTES}. Put less in the state.`,
    { field: 'state' },
  );
}
