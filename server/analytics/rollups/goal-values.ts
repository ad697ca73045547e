// Goal values are added as whole units and millionths, so that the order of adding cannot change a sum.

export const MILLIONTHS = 1_000_000;

export function partsOf(value: number): [units: number, millionths: number] {
  return [Math.trunc(value), Math.round((value % 1) * MILLIONTHS)];
}
