/**
 * Ingest holds this advisory lock, shared, from before it reads an app's epoch until it commits. So once those who
 * held it when an epoch ended have finished, no event can join that epoch any more.
 */
export const EPOCH_LOCK = 0x7e55e7b;
