/** A database or a backup that is turned down, with a message that says what to do. */
export class PreconditionError extends Error {}
