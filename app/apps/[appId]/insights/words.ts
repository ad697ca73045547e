// Parts of sentences. A goal, an arm or a trait is the team's own text, so it is quoted and never inflected.
const PAST_LEFT_TO_RIGHT_SCRIPTS = /[\u0590-\uffff]/;

const list = new Intl.ListFormat('en-GB');

/** Right-to-left text is isolated, or it would take the numbers beside it along. */
export function quoted(text: string): string {
  return PAST_LEFT_TO_RIGHT_SCRIPTS.test(text) ? `“\u2068${text}\u2069”` : `“${text}”`;
}

export const listed = (parts: string[]): string => list.format(parts);

export const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
