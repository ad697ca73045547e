import * as z from 'zod';
import { labelsSchema } from '@/server/model/labels/schema';
import {
  cleanText,
  LabelProblem,
  optionalLabel,
  reporting,
  requiredLabel,
  text,
} from '@/server/model/labels/text';
import { unknownFields } from '@/server/model/unknown-fields';
import { encodeDestination, MAX_URL_LENGTH, unmarkUrl } from './url';

const REFUSED_SCHEMES = new Set(['javascript', 'data', 'file']);

function readDestination(input: string): string | undefined {
  const destination = input.trim();
  if (destination === '') return undefined;
  if (destination.length > MAX_URL_LENGTH)
    throw new LabelProblem(`is longer than ${MAX_URL_LENGTH} characters`);
  if (/\p{Cc}/u.test(destination) || !destination.isWellFormed()) {
    throw new LabelProblem('holds a control character or broken text; remove it');
  }
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(destination)?.[1]?.toLowerCase();
  if (!scheme) throw new LabelProblem('must start with a scheme, as in myapp://stock/AAPL');
  if (REFUSED_SCHEMES.has(scheme))
    throw new LabelProblem(`cannot be a ${scheme}: URL; use your app's scheme or https`);
  return unmarkUrl(encodeDestination(destination));
}

export const linkInput = z.object(
  {
    destination: requiredLabel(text, readDestination).describe(
      'The URL to open. A final * covers every URL with that prefix.',
    ),
    kind: requiredLabel().describe('The WidgetKit kind, control kind, attributes type or Android provider.'),
    ...labelsSchema.pick({ surface: true, family: true, region: true, config: true, variant: true }).shape,
    name: optionalLabel().describe('A name for lists and generated constants.'),
    homeWidget: z
      .boolean('must be true or false')
      .nullish()
      .describe("Adds the parameter without which Flutter's home_widget drops a URL on iOS."),
  },
  'The body must be a JSON object with "destination" and "kind".',
);

/** A warning and no refusal, since programs that send such a field have always got their link. */
export function warningsForFields(body: unknown): string[] {
  const known = Object.keys(linkInput.shape);
  return unknownFields(body, known).map(
    (name) => `"${name}" is no field of a link, and was left out. Use ${known.join(', ')}.`,
  );
}

export const linkChanges = z.strictObject(
  {
    name: text
      .nullable()
      .transform(reporting((name) => cleanText(name ?? '') ?? null))
      .describe('Null or empty text removes the name.'),
  },
  'The body must be a JSON object with "name" alone. For other labels, issue a new link.',
);

export type LinkInput = Pick<z.output<typeof linkInput>, 'destination' | 'kind'> &
  Partial<z.output<typeof linkInput>>;
