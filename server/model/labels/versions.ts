/** Orders versions by their numbers, so that 4.10 comes after 4.9. */
export const byVersion = new Intl.Collator('en', { numeric: true }).compare;
