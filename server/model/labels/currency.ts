import { cleanText, LabelProblem } from './text';

/** With the codes that are newer than the list in Node 20. */
export const CURRENCIES = [...new Set([...Intl.supportedValuesOf('currency'), 'XCG', 'ZWG'])].sort();

const KNOWN = new Set(CURRENCIES);

export function readCurrency(text: string): string | undefined {
  const code = cleanText(text)?.toUpperCase();
  if (code !== undefined && !KNOWN.has(code))
    throw new LabelProblem('must be an ISO 4217 code of three letters, such as EUR or SEK');
  return code;
}
