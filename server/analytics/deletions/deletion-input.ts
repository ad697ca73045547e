// Whatever cannot be understood is refused, since ignoring it would delete more than was meant.
import * as z from 'zod';
import { EVENT_TYPES, type EventType } from '@/server/model/event';
import { isObject } from '@/server/model/labels/config';
import { isTrait, type Label } from '@/server/model/labels/filter';
import { asText, LabelProblem } from '@/server/model/labels/text';
import { invalid, parse } from '@/server/platform/refusal';
import { formatDay } from '@/server/platform/time/days';
import { DIMENSION_NAMES, type DimensionName, dimensionNamed, readFilterValue } from '../reports/dimensions';
import { type Filter, readExportRange, readingField, type Selection } from '../reports/selection';

const MAX_FILTERS = 40;
const MAX_VALUES = 1000;

/** `duration` and `minute` are derived, so no event has them. */
const FILTER_NAMES = DIMENSION_NAMES.filter((name) => name !== 'duration' && name !== 'minute');

export interface Deletion extends Selection {
  type: EventType | undefined;
}

const DATE_PROBLEM = 'must be a date such as 2026-01-31';
const date = z
  .string({ error: ({ input }) => (input == null ? 'is required' : DATE_PROBLEM) })
  .trim()
  .min(1, 'is required');

const folded = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);

const flag = z.preprocess(
  (value) => (folded(value) === 'true' ? true : folded(value) === 'false' ? false : value),
  z.boolean('must be true or false').nullish(),
);

const FIELDS = {
  from: date.describe("The first day, in the app's time zone."),
  to: date.describe('The last day.'),
  type: z
    .preprocess(folded, z.enum(EVENT_TYPES, `must be one of ${EVENT_TYPES.join(', ')}`).nullish())
    .describe('Only events of this type.'),
  filters: z
    .unknown()
    .meta({ type: ['object', 'null'], additionalProperties: { type: 'array', items: { type: 'string' } } })
    .optional()
    .describe('Labels as in a report, each with the values to delete. An event must match every label.'),
  debug: flag.describe('true deletes the events of debug devices, and no others.'),
  dryRun: flag.describe('true only counts.'),
};

export const deletionBody = z.object(FIELDS, 'The body must be a JSON object with from and to.');

export function readDeletion(body: unknown): Deletion & { dryRun: boolean } {
  const fields = Object.keys(FIELDS);
  const unknown = isObject(body) ? Object.keys(body).find((name) => !fields.includes(name)) : undefined;
  if (unknown !== undefined) {
    const advice = `use ${fields.join(', ')}, with labels inside filters`;
    throw invalid(unknown, `${unknown}: is no field here; ${advice}`);
  }
  const { from, to, type, filters, debug, dryRun } = parse(deletionBody, body);
  return {
    // With both ends given, it does not matter what day it is.
    ...readExportRange(new URLSearchParams({ from, to }), 0),
    type: type ?? undefined,
    filters: readFilters(filters ?? {}),
    debug: debug ?? false,
    dryRun: dryRun ?? false,
  };
}

/** As it was understood, for the audit log. */
export function viewDeletion({ from, to, type, filters, debug }: Deletion): Record<string, unknown> {
  return {
    from: formatDay(from),
    to: formatDay(to),
    type,
    filters: Object.fromEntries(filters.map(({ dimension, anyOf }) => [dimension, anyOf])),
    debug: debug || undefined,
  };
}

function readFilters(given: unknown): Filter[] {
  if (!isObject(given))
    throw invalid('filters', 'filters: must be an object such as {"appVersion": ["1.1"]}');
  const entries = Object.entries(given);
  if (entries.length > MAX_FILTERS) throw invalid('filters', `filters: takes at most ${MAX_FILTERS} labels`);
  const filters = new Map<DimensionName, Label[]>();
  for (const [name, values] of entries) {
    readingField(`filters.${name}`, () => {
      const dimension = readName(name);
      if (filters.has(dimension)) throw new LabelProblem(`names ${dimension} a second time; give one list`);
      filters.set(dimension, readValues(dimension, values));
    });
  }
  return [...filters].map(([dimension, anyOf]) => ({ dimension, anyOf }));
}

function readName(name: string): DimensionName {
  const dimension = dimensionNamed(name.trim());
  if (isTrait(name.trim()))
    throw new LabelProblem('belongs to users, and not to events; delete the type identify, or erase a user');
  if (dimension && dimension !== 'duration' && dimension !== 'minute') return dimension;
  if (Object.hasOwn(FIELDS, name)) throw new LabelProblem('is no label; give it beside filters');
  throw new LabelProblem(`is no label of an event; use ${FILTER_NAMES.join(', ')} or config.KEY`);
}

function readValues(dimension: DimensionName, given: unknown): Label[] {
  const values: unknown[] = Array.isArray(given) ? given : [given];
  if (values.length > MAX_VALUES) throw new LabelProblem(`takes at most ${MAX_VALUES} values`);
  const labels = values.map((value) => readValue(dimension, value));
  // An empty value by itself is more often an unset variable than a wish.
  if (labels.length === 0 || (!Array.isArray(given) && labels[0] === null))
    throw new LabelProblem('needs at least one value; for events without this label, give [""]');
  return labels;
}

function readValue(dimension: DimensionName, value: unknown): Label {
  if (value === null) return null;
  if (typeof value === 'boolean') return readFilterValue(dimension, String(value));
  if (typeof value === 'string' || typeof value === 'number')
    return readFilterValue(dimension, asText(value));
  throw new LabelProblem(
    dimension === 'config'
      ? 'must be the whole configuration as JSON text; for one key of it, name the filter config.KEY'
      : 'must be text, a number or a list of them',
  );
}
