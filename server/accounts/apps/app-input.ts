import * as z from 'zod';
import { LabelProblem, requiredLabel, text } from '@/server/model/labels/text';
import { properZoneName } from '@/server/platform/time/zone';

const MAX_RETENTION_DAYS = 3650;

function readZone(name: string): string {
  const zone = properZoneName(name.trim());
  if (!zone) throw new LabelProblem('must name a time zone, such as Europe/Berlin or UTC');
  return zone;
}

const name = requiredLabel();
const timezone = requiredLabel(text, readZone).describe('Reports count days in this zone.');
const retentionProblem = `must be a whole number of days from 1 to ${MAX_RETENTION_DAYS}`;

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
});
