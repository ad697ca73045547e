/** Counting stops one past this, so that a warning about a large app comes quickly. */
export const MAX_COUNTED = 5_000_000;
