import * as z from 'zod';
import { MAX_VARIANTS } from '@/server/analytics/insights/experiment';
import { optionalLabel, requiredLabel, textOrNumber } from '@/server/model/labels/text';

const armsProblem = `must be a list of 2 to ${MAX_VARIANTS} names`;

export const newExperimentInput = z.object({
  name: requiredLabel().describe("What the app passes to its SDK's variant."),
  kind: requiredLabel().describe('The widget kind whose refreshes carry the variant.'),
  arms: z
    .array(requiredLabel(textOrNumber), armsProblem)
    .min(2, armsProblem)
    .max(MAX_VARIANTS, armsProblem)
    .refine((arms) => new Set(arms).size === arms.length, 'names an arm twice'),
  goal: optionalLabel().describe('Converts on this goal, in place of a tap.'),
});

export const experimentChanges = z.strictObject({
  stop: z.literal(true, 'must be true, since an experiment cannot be started again').optional(),
  ship: requiredLabel(textOrNumber)
    .nullish()
    .describe('Stops the experiment, and gives every device this arm. Null takes that back.'),
});
