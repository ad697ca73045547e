import * as z from 'zod';

const MAX_LABEL_LENGTH = 200;

export const HALF_A_PAIR = 'holds half of a surrogate pair; cut text between characters';

const PLAIN_ASCII = /^[ -~]*$/;

/** Text that cannot be a label. The message continues a sentence that begins with the field's name. */
export class LabelProblem extends Error {}

/** Trims and normalises text, and refuses what Postgres could not store. Empty text is absent. */
export function cleanText(text: string, maxLength = MAX_LABEL_LENGTH): string | undefined {
  let clean = text.trim();
  if (!PLAIN_ASCII.test(clean)) {
    if (clean.includes('\0')) throw new LabelProblem('holds a NUL character; remove it');
    if (!clean.isWellFormed()) throw new LabelProblem(HALF_A_PAIR);
    clean = clean.normalize('NFC');
  }
  if (clean.length > maxLength && [...clean].length > maxLength) {
    throw new LabelProblem(`is longer than ${maxLength} characters`);
  }
  return clean || undefined;
}

/** Makes a zod transform of a function that throws `LabelProblem`. */
export function reporting<In, Out>(read: (input: In) => Out): (input: In, context: z.RefinementCtx) => Out {
  return (input, context) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof LabelProblem)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  };
}

function present<T>(value: T | undefined): T {
  if (value === undefined) throw new LabelProblem('is required');
  return value;
}

const missingOr = (message: string): { error: (issue: { input?: unknown }) => string } => ({
  error: ({ input }) => (input == null ? 'is required' : message),
});

export const text = z.string(missingOr('must be text'));
export const textOrNumber = z.union([z.string(), z.number()], missingOr('must be text or a number'));

type Source = z.ZodType<string | number, string | number>;
type Read = (text: string) => string | undefined;

/** JSON.parse rounds a long number, which would merge two ids into one. */
export function asText(value: string | number): string {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw new LabelProblem('has too many digits for a JSON number; send it as text');
  }
  return String(value);
}

export function optionalLabel(
  source: Source = text,
  read: Read = cleanText,
): z.ZodPipe<
  z.ZodOptional<z.ZodNullable<Source>>,
  z.ZodTransform<string | undefined, string | number | null | undefined>
> {
  return source.nullish().transform(reporting((value) => (value == null ? undefined : read(asText(value)))));
}

export function requiredLabel(
  source: Source = text,
  read: Read = cleanText,
): z.ZodType<string, string | number> {
  return source.transform(reporting((value) => present(read(asText(value)))));
}
