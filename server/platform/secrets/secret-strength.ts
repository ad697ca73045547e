const MIN_LENGTH = 16;
const MIN_DISTINCT = 5;

export const HOW_TO_MAKE_ONE = 'Make one with "openssl rand -hex 32".';

/** Why a secret is easy to guess, to follow its name in a sentence. Only the plainest cases can be told. */
export function weaknessOf(secret: string): string | undefined {
  const text = secret.trim();
  if (text.length < MIN_LENGTH) return `is weak: it has fewer than ${MIN_LENGTH} characters`;
  const period = (text + text).indexOf(text, 1);
  if (period < MIN_LENGTH || new Set(text).size < MIN_DISTINCT) return 'is weak: it repeats a few characters';
  return undefined;
}
