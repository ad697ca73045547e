import { isDeepStrictEqual } from 'node:util';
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
import { unknownFields } from '@/server/model/unknown-fields';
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

function refusingAllBut(known: string[]): (given: unknown, context: z.RefinementCtx) => unknown {
  return (given, context) => {
    for (const name of unknownFields(given, known))
      context.addIssue({
        code: 'custom',
        path: [name],
        message: `is no field here; use ${known.join(', ')}`,
      });
    return given;
  };
}

function onlyKnownFields<Schema extends z.ZodObject>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess(refusingAllBut(Object.keys(schema.shape)), schema);
}

const localized = z.object({ 'loc-key': text, 'loc-args': z.array(text).optional() });
const alertText = z.preprocess(
  refusingAllBut(Object.keys(localized.shape)),
  z.union([text, localized], 'must be text, or have a loc-key'),
);
const alert = onlyKnownFields(
  z.object(
    { title: alertText.optional(), body: alertText.optional(), sound: text.optional() },
    'must be an object with "title" and "body"',
  ),
)
  .refine(({ title, body }) => title || body, 'must have a "title" or a "body"')
  .transform(reporting((value) => forSwift(value)));

const APPLE_NAMES = new Map([
  ['contentState', 'state'],
  ['attributesType', 'kind'],
]);

/** Takes the fields also as Apple spells and places them, or in snake case. A refusal names one as it was sent. */
function inAnySpelling<Schema extends z.ZodObject>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((body, context) => {
    if (!isObject(body)) return body;
    const refuse = (name: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [name], message });
    const fields = new Map<string, unknown>();
    for (const [key, value] of Object.entries(body)) {
      const camel = key.replace(/(?<=[a-z])[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
      const ours = APPLE_NAMES.get(camel) ?? camel;
      const name = Object.hasOwn(schema.shape, ours) ? ours : key;
      if (value === null && fields.has(name)) continue;
      if (!isDeepStrictEqual(fields.get(name) ?? value, value)) refuse(name, 'is given twice');
      fields.set(name, value);
    }

    // Other notifications have their sound beside the alert. ActivityKit reads it only inside.
    const { sound, ...rest } = Object.fromEntries(fields);
    if (sound == null) return rest;
    if (!isObject(rest.alert)) refuse('sound', 'is played only with an "alert"; add one');
    else if ((rest.alert.sound ?? sound) !== sound) refuse('sound', 'is also given inside "alert"');
    else rest.alert = { ...rest.alert, sound };
    return rest;
  }, onlyKnownFields(schema));
}

const common = {
  state: swiftObject.describe('The ContentState. {"$date": "<RFC 3339>"} within it becomes a Swift Date.'),
  staleDate: unixSeconds,
  relevanceScore: z.number('must be a number').nullish(),
  priority: z
    .literal([5, 10], 'must be 5 or 10')
    .default(10)
    .describe("10 spends the device's hourly budget, and 5 does not."),
  timestamp: unixSeconds.describe('The device shows the state with the newest. By default, now.'),
};

export const pushInput = inAnySpelling(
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

export const startInput = inAnySpelling(
  z
    .object(
      {
        kind: requiredLabel().describe("The attributes type's name."),
        attributes: swiftObject,
        reference: optionalLabel(textOrNumber).describe(
          'The reference that the app will report for it. Pushes to that reference then wait for the activity.',
        ),
        ...common,
        alert,
        event: text.trim().toLowerCase().pipe(z.literal('start', 'must be start, or left out')).nullish(),
        inputPushToken: z
          .union([z.literal(1), z.literal(true)], 'must be 1, which is the default')
          .nullish()
          .describe('Asks for a token for updates, as every start without a channel does.'),
        inputPushChannel: optionalLabel().describe(
          'The id of a broadcast channel that the activity listens to, in place of a token.',
        ),
      },
      'The body must be a JSON object with "kind", "attributes", "state" and "alert".',
    )
    .refine(({ inputPushToken, inputPushChannel }) => !inputPushToken || !inputPushChannel, {
      path: ['inputPushChannel'],
      error: 'cannot go with input-push-token, since an activity has a channel or a token',
    }),
).transform(({ event, ...fields }) => ({
  ...fields,
  // Spelling out either default must not make it another request, for its Idempotency-Key.
  inputPushToken: undefined,
  event: event ?? ('start' as const),
}));

export type PushInput = z.output<typeof pushInput> | z.output<typeof startInput>;

/** The body for APNs. */
export function payloadOf(input: PushInput, now: number): string {
  const aps = {
    timestamp: input.timestamp ?? Math.floor(now / 1000),
    event: input.event,
    'content-state': input.state,
    alert: input.alert ?? undefined,
    'stale-date': input.staleDate,
    'relevance-score': input.relevanceScore ?? undefined,
    ...(input.event === 'start'
      ? {
          'attributes-type': input.kind,
          attributes: input.attributes,
          ...(input.inputPushChannel
            ? { 'input-push-channel': input.inputPushChannel }
            : { 'input-push-token': 1 }),
        }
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
