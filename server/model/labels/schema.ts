import * as z from 'zod';
import { MAX_CONFIG_KEYS, readConfig } from './config';
import { FAMILY_NUMBER_PROBLEM, readFamily, readSurface } from './names';
import { optionalLabel, reporting, text, textOrNumber } from './text';

const familyName = z.string({
  error: ({ input }) => (typeof input === 'number' ? FAMILY_NUMBER_PROBLEM : 'must be text'),
});

/** The labels of a link, of its context or of an event. */
export const labelsSchema = z.object({
  kind: optionalLabel().describe('The WidgetKit kind, control kind, attributes type or Android provider.'),
  surface: optionalLabel(text, readSurface).describe(
    'widget (the default), live_activity, control, siri or shortcut.',
  ),
  family: optionalLabel(familyName, readFamily).describe('systemSmall, accessoryCircular, …'),
  region: optionalLabel().describe('The tapped area, by a name of your own.'),
  config: z
    .unknown()
    .meta({ type: ['object', 'null'], additionalProperties: true })
    .optional()
    .transform(reporting(readConfig))
    .describe(`The widget's configuration: up to ${MAX_CONFIG_KEYS} keys.`),
  variant: optionalLabel().describe('The arm of an experiment.'),
  activityId: optionalLabel(textOrNumber).describe("The Live Activity's id."),
  widgetId: optionalLabel(textOrNumber).describe("The Android widget's id."),
});

export type Labels = Partial<z.output<typeof labelsSchema>>;

/** A label of `stronger` wins; configurations merge key by key. */
export function mergeLabels(weaker: Labels, stronger: Labels): Labels {
  return {
    kind: stronger.kind ?? weaker.kind,
    surface: stronger.surface ?? weaker.surface,
    family: stronger.family ?? weaker.family,
    region: stronger.region ?? weaker.region,
    config:
      weaker.config && stronger.config
        ? { ...weaker.config, ...stronger.config }
        : (stronger.config ?? weaker.config),
    variant: stronger.variant ?? weaker.variant,
    activityId: stronger.activityId ?? weaker.activityId,
    widgetId: stronger.widgetId ?? weaker.widgetId,
  };
}
