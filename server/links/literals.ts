// The dashboard uses this file in the browser, so it imports nothing.

/** Controls, line breaks and invisible marks, which could end a literal or hide what it holds. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const byCodePoint = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

const byCodeUnits = (character: string): string =>
  character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

function quoted(text: string, quote: string, escapeUnseen = byCodePoint): string {
  const escaped = text
    .toWellFormed()
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replace(UNSEEN, escapeUnseen);
  return quote + escaped + quote;
}

export const swiftString = (text: string): string => quoted(text, '"');

export const tsString = (text: string): string => quoted(text, "'");

/** In Kotlin, a dollar sign would begin a template. */
export const kotlinString = (text: string): string =>
  quoted(text, '"', byCodeUnits).replaceAll('$', () => '\\$');

export function kotlinMap(entries: [string, string][]): string {
  const pairs = entries.map((entry) => entry.map(kotlinString).join(' to '));
  return pairs.length === 0 ? 'emptyMap()' : `mapOf(${pairs.join(', ')})`;
}
