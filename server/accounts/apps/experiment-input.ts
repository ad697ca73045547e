import * as z from 'zod';
import { MAX_VARIANTS } from '@/server/analytics/insights/experiment';
import { DEFAULT_DAYS, MAX_DAYS } from '@/server/analytics/insights/follow-up';
import { optionalLabel, requiredLabel, textOrNumber } from '@/server/model/labels/text';

const MAX_WEIGHT = 1_000_000;

const armsProblem = `must be a list of 2 to ${MAX_VARIANTS} names`;
const weightProblem = `must be a whole number from 1 to ${MAX_WEIGHT}`;
const daysProblem = `must be a whole number from 1 to ${MAX_DAYS}`;

export const newExperimentInput = z.object({
  name: requiredLabel().describe("What the app passes to its SDK's variant, or sends in its exposures."),
  kind: optionalLabel().describe(
    'The widget kind whose refreshes carry the variant. Without one, it is a randomised test of users, whose first arm is the control.',
  ),
  arms: z
    .array(requiredLabel(textOrNumber), armsProblem)
    .min(2, armsProblem)
    .max(MAX_VARIANTS, armsProblem)
    .refine((arms) => new Set(arms).size === arms.length, 'names an arm twice'),
  weights: z
    .array(
      z.int(weightProblem).min(1, weightProblem).max(MAX_WEIGHT, weightProblem),
      'must be a list such as [90, 10]',
    )
    .nullish()
    .describe('One for each arm. By default the arms are equal.'),
  days: z
    .int(daysProblem)
    .min(1, daysProblem)
    .max(MAX_DAYS, daysProblem)
    .nullish()
    .describe(`For how long a randomised test follows each user. The default is ${DEFAULT_DAYS.other}.`),
  goal: optionalLabel().describe(
    'Converts on this goal, in place of a tap. A randomised test counts only this goal.',
  ),
});

export const experimentChanges = z.strictObject({
  stop: z.literal(true, 'must be true, since an experiment cannot be started again').optional(),
  ship: requiredLabel(textOrNumber)
    .nullish()
    .describe('Stops the experiment, and gives every device this arm. Null takes that back.'),
});
