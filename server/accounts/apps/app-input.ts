import * as z from 'zod';
import { CURRENCIES, readCurrency } from '@/server/model/labels/currency';
import { LabelProblem, reporting, requiredLabel, text } from '@/server/model/labels/text';
import { properZoneName } from '@/server/platform/time/zone';

const MAX_RETENTION_DAYS = 3650;
const MAX_RATE = 1e9;

function readZone(name: string): string {
  const zone = properZoneName(name.trim());
  if (!zone) throw new LabelProblem('must name a time zone, such as Europe/Berlin or UTC');
  return zone;
}

const name = requiredLabel();
const timezone = requiredLabel(text, readZone).describe('Reports count days in this zone.');
const retentionProblem = `must be a whole number of days from 1 to ${MAX_RETENTION_DAYS}`;

const rateProblem = `must be a number above 0 and at most ${MAX_RATE}, such as 0.087`;

function readRates(given: Record<string, number> | null): Record<string, number> {
  const rates: Record<string, number> = {};
  for (const [key, rate] of Object.entries(given ?? {})) {
    const code = key.trim().toUpperCase();
    if (!CURRENCIES.includes(code))
      throw new LabelProblem(`has "${key.slice(0, 20)}", which is no ISO 4217 code such as EUR or SEK`);
    if (code in rates) throw new LabelProblem(`has ${code} twice`);
    rates[code] = rate;
  }
  return rates;
}

export const newAppInput = z.object({ name, timezone: timezone.default('UTC') });

export const appChanges = z.strictObject({
  name: name.optional(),
  timezone: timezone.optional(),
  retentionDays: z
    .int(retentionProblem)
    .min(1, retentionProblem)
    .max(MAX_RETENTION_DAYS, retentionProblem)
    .optional(),
  requireSignatures: z
    .boolean('must be true or false')
    .optional()
    .describe('Count only taps whose signature is valid.'),
  recordDestinations: z
    .boolean('must be true or false')
    .optional()
    .describe('Store where each tap led, from now on. A path can be personal.'),
  currency: requiredLabel(text, readCurrency)
    .nullish()
    .describe('The one that revenue is reported in. Changing it drops the rates, unless new ones are sent.'),
  rates: z
    .record(
      z.string(),
      z.number(rateProblem).positive(rateProblem).max(MAX_RATE, rateProblem),
      'must be an object such as {"SEK": 0.087}',
    )
    .nullable()
    .transform(reporting(readRates))
    .optional()
    .describe('What one unit of each currency is worth in the reporting one. It replaces all the rates.'),
});
