import * as z from 'zod';
import { MAX_URL_LENGTH } from '@/server/links/url';
import { ACTIVITY_STATES, EVENT_TYPES, PROMPT_STATES } from '@/server/model/event';
import { readDeviceTime } from '@/server/model/event-time';
import { UUID } from '@/server/model/ids';
import { readTraits } from '@/server/model/labels/config';
import { readCurrency } from '@/server/model/labels/currency';
import { readCountry, readLocale, readPlatform } from '@/server/model/labels/names';
import { labelsSchema } from '@/server/model/labels/schema';
import {
  cleanText,
  optionalLabel,
  reporting,
  requiredLabel,
  text,
  textOrNumber,
} from '@/server/model/labels/text';
import { environmentSchema, tokenSchema } from '@/server/push/tokens';

const MAX_LIST_ENTRIES = 200;
const MAX_REFRESH_COUNT = 10_000;
const MAX_VIEW_SECONDS = 86_400;
export const MAX_ID_LENGTH = 128;
/** Sums of such values stay finite, and exact to the cent. */
const MAX_GOAL_VALUE = 1e12;

/** For a device, a user or a backend's event. */
export const idSchema = requiredLabel(textOrNumber, (id) => cleanText(id, MAX_ID_LENGTH));

// Objective-C and SQLite write a boolean as 0 or 1.
const flag = z
  .union([z.boolean(), z.stringbool(), z.literal([0, 1]).transform(Boolean)], 'must be true or false')
  .nullish();

const deviceSchema = z.object(
  {
    id: idSchema.describe('A random id for this install.'),
    platform: optionalLabel(text, readPlatform),
    osVersion: optionalLabel(textOrNumber),
    appVersion: optionalLabel(textOrNumber),
    country: optionalLabel(textOrNumber, readCountry),
    // Clients sent this field before it was read, so its form cannot refuse their events.
    locale: optionalLabel(text, readLocale).catch(undefined),
    debug: flag.describe('Debug devices are reported apart from real ones.'),
  },
  'must be an object with at least an "id"',
);

/** They are read one by one afterwards, so that a bad one costs no other. */
const events = z.custom<unknown[]>(Array.isArray, 'must be a list of events');

const batch = z.object(
  {
    device: deviceSchema,
    sentAt: textOrNumber
      .nullish()
      .transform(reporting((time) => (time == null || time === '' ? undefined : readDeviceTime(time))))
      .describe("The device's clock at sending, to correct it if it is wrong."),
    events,
  },
  'The body must be a JSON object with "device" and "events".',
);

const common = {
  id: text.trim().regex(UUID, 'must be a UUID').toLowerCase(),
  at: textOrNumber
    .transform(reporting(readDeviceTime))
    .describe('RFC 3339, or Unix seconds or milliseconds.'),
};

const labels = labelsSchema.shape;

export const entrySchema = z.object(
  { kind: requiredLabel(), family: labels.family, config: labels.config, widgetId: labels.widgetId },
  'must be an object with at least a "kind"',
);

const list = z
  .preprocess(
    (entries, context) => {
      // Checked first, so that a huge list is refused without being read.
      if (Array.isArray(entries) && entries.length > MAX_LIST_ENTRIES)
        context.addIssue(`has more than ${MAX_LIST_ENTRIES} entries`);
      return entries;
    },
    z.array(entrySchema, 'must be a list'),
  )
  .nullish();

const valueProblem = `must be a number from -${MAX_GOAL_VALUE} to ${MAX_GOAL_VALUE}`;

/** A price often arrives as text. "1,234" and "1.234" are not read: either may be a thousand or one. */
const PLAIN_DECIMAL = /^\s*-?(?![1-9]\d{0,2}\.\d{3}\s*$)\d+(\.\d+)?\s*$/;

const goalValue = z
  .preprocess(
    (value) => (typeof value === 'string' && PLAIN_DECIMAL.test(value) ? Number(value) : value),
    z
      .number('must be a number such as 1234.5, without quotes')
      .min(-MAX_GOAL_VALUE, valueProblem)
      .max(MAX_GOAL_VALUE, valueProblem),
  )
  .nullish();

const countProblem = `must be a whole number from 1 to ${MAX_REFRESH_COUNT}`;

const refreshCount = z
  .preprocess(
    (value) => (typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value),
    z.int(countProblem).min(1, countProblem).max(MAX_REFRESH_COUNT, countProblem),
  )
  .nullish()
  .describe('How many refreshes this event stands for. The default is 1.');

const secondsProblem = `must be a number above 0 and at most ${MAX_VIEW_SECONDS}, such as 12.5`;

// Unlike in a price, three decimals are usual here: they are milliseconds.
const viewSeconds = z
  .preprocess(
    (value) => (typeof value === 'string' && /^\s*\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value),
    z.number(secondsProblem).positive(secondsProblem).max(MAX_VIEW_SECONDS, secondsProblem),
  )
  .describe('How long the widget was visible. Only Android reports this.');

const oneOf = <const Names extends readonly [string, ...string[]]>(
  names: Names,
): z.ZodType<Names[number], string> =>
  text
    .trim()
    .toLowerCase()
    .pipe(z.enum(names, `must be one of ${names.join(', ')}`));

const goal = {
  name: requiredLabel(),
  value: goalValue.describe('A refund is negative.'),
  currency: optionalLabel(text, readCurrency).describe('An ISO 4217 code, such as EUR.'),
};

const exposure = {
  experiment: requiredLabel().describe('Its name.'),
  variant: requiredLabel(textOrNumber).describe('The arm that the user is in.'),
};

const traits = z
  .unknown()
  .meta({ type: ['object', 'null'], additionalProperties: true })
  .optional()
  .transform(reporting(readTraits))
  .describe('Up to 20 keys. A null removes that trait, and the others stay as they are.');

type EventShape<Type extends string, Fields> = { type: z.ZodLiteral<Type> } & typeof common & Fields;

/** Its id, such as `TapEvent`, names its class in a generated client. */
function eventOf<Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  fields: Fields,
): z.ZodObject<EventShape<Type, Fields>> {
  const shape: EventShape<Type, Fields> = { type: z.literal(type), ...common, ...fields };
  return z.object(shape).meta({ id: `${type.charAt(0).toUpperCase()}${type.slice(1)}Event` });
}

const event = z.discriminatedUnion(
  'type',
  [
    eventOf('tap', {
      url: text.trim().max(MAX_URL_LENGTH, `is longer than ${MAX_URL_LENGTH} characters`).nullish(),
      ...labels,
    }),
    eventOf('action', { name: requiredLabel(), success: flag, ...labels }),
    eventOf('snapshot', { widgets: list, controls: list }),
    eventOf('activity', {
      activityId: requiredLabel(textOrNumber),
      kind: requiredLabel(),
      state: oneOf(ACTIVITY_STATES),
      reference: optionalLabel(textOrNumber).describe(
        'Your own name for what the activity is about, such as an order id. Pushes can be sent to it.',
      ),
      pushToken: z.union([z.literal(''), tokenSchema], "must be the token's bytes in hex").nullish(),
      pushEnvironment: environmentSchema.nullish(),
    }),
    eventOf('pushToStart', {
      kind: requiredLabel(),
      pushToken: tokenSchema,
      pushEnvironment: environmentSchema.nullish(),
    }),
    eventOf('open', {}),
    eventOf('refresh', {
      count: refreshCount,
      success: flag.describe('false if the widget could not get its data.'),
      ...labels,
    }),
    eventOf('goal', goal),
    eventOf('view', { seconds: viewSeconds, ...labels }),
    eventOf('identify', { userId: idSchema.nullable().describe('null signs out.'), traits }),
    eventOf('prompt', {
      name: requiredLabel().describe('Where the app offered a widget.'),
      state: oneOf(PROMPT_STATES),
      kind: labels.kind,
    }),
    eventOf('exposure', exposure),
  ],
  `must be one of ${EVENT_TYPES.join(', ')}, pushToStart`,
);

const ofUser = {
  id: idSchema.describe("Any text that no other event has, such as an order's id."),
  at: common.at,
  userId: idSchema,
};

export const backendBatchSchema = z.object({ events }, 'The body must be a JSON object with "events".');

export const backendEventSchema = z.discriminatedUnion(
  'type',
  [
    z.object({ type: z.literal('goal'), ...ofUser, ...goal }).meta({ id: 'BackendGoalEvent' }),
    z.object({ type: z.literal('identify'), ...ofUser, traits }).meta({ id: 'BackendIdentifyEvent' }),
    z.object({ type: z.literal('exposure'), ...ofUser, ...exposure }).meta({ id: 'BackendExposureEvent' }),
  ],
  'must be goal, identify or exposure; other events come from a device, with the SDK key',
);

// Compiled, since they read every event.
export const batchSchema = z.compile(batch, { strict: true });
export const eventSchema = z.compile(event, { strict: true });

/** A backend's has no device. */
export type Batch = Partial<z.output<typeof batchSchema>> & { events: unknown[] };
export type SentEvent = z.output<typeof eventSchema | typeof backendEventSchema>;
export type SentEntry = z.output<typeof entrySchema>;
