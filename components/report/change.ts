import { formatValue, type Unit } from '../format';

export interface Change {
  up: boolean;
  text: string;
}

/** A rate changes by points, and anything else by a share. Undefined with no change, or no base for a share. */
export function changeOf(value: number, before: number, unit: Unit): Change | undefined {
  if (value === before || (before === 0 && unit !== 'rate')) return undefined;
  const share = Math.abs(value - before) / (unit === 'rate' ? 1 : before);
  const text = share < 0.0005 ? '<0.1%' : formatValue(share, 'rate');
  return { up: value > before, text: unit === 'rate' ? text.replace('%', ' pts') : text };
}
