/** The libraries give one `source` for a button, which in a Live Activity is ActivityKit's id, a UUID. */
export const isActivityId = (source: string): boolean =>
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(source);
