/** Does a step for each item, `lanes` at a time. */
export async function inParallel<T>(
  lanes: number,
  items: T[],
  step: (item: T, index: number) => Promise<unknown>,
): Promise<void> {
  const entries = items.entries();
  await Promise.all(
    Array.from({ length: lanes }, async () => {
      for (const [index, item] of entries) await step(item, index);
    }),
  );
}
