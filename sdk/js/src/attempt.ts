/** The result, or undefined if `work` throws. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const parseJson = <T>(text: string): T | undefined => attempt(() => JSON.parse(text) as T);
