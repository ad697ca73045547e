// The dashboard uses this file in the browser, so it imports nothing.

/** Controls, line breaks and invisible marks, which could end a literal or hide what it holds. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Swift and TypeScript share these escapes. */
function quoted(text: string, quote: string): string {
  const escaped = text
    .toWellFormed()
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replace(UNSEEN, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
  return quote + escaped + quote;
}

export const swiftString = (text: string): string => quoted(text, '"');

export const tsString = (text: string): string => quoted(text, "'");
