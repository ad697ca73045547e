import type { Labels } from './events';

export interface Selection {
  from: string;
  to: string;
  debug?: boolean;
  /** An empty value stands for an absent label. */
  filters?: Record<string, string[]>;
}

export const passes = (labels: Labels, filters: Selection['filters'] = {}) =>
  Object.entries(filters).every(([dimension, anyOf]) => anyOf.includes(labels[dimension] ?? ''));

export const isIn = (day: string, { from, to }: Selection) => day >= from && day <= to;
