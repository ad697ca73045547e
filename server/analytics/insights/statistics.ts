import { chiSquaredDistributionTable } from 'simple-statistics';

/** The normal quantile for 95%. The library's own is good to two digits only. */
export const Z = 1.959963984540054;

const ALPHA = 0.05;
/** The size of difference in rates that the sequential test is tuned to find soonest. */
const EXPECTED_EFFECT = 0.1;
/** Below this many devices or users, a rate is not shown and the normal approximation is not trusted. */
export const MIN_SAMPLE = 30;

const MAX_DEVICES_AN_ARM = 100_000_000;

export type Interval = [low: number, high: number];

export interface Arm {
  exposed: number;
  converted: number;
}

export function hasEnoughData(arms: Arm[]): boolean {
  return arms.length > 1 && arms.every(({ exposed }) => exposed >= MIN_SAMPLE);
}

export function wilsonInterval({ exposed: n, converted }: Arm): Interval {
  const centre = (converted + Z ** 2 / 2) / (n + Z ** 2);
  const spread = (Z * Math.sqrt((converted * (n - converted)) / n + Z ** 2 / 4)) / (n + Z ** 2);
  return [Math.max(0, centre - spread), Math.min(1, centre + spread)];
}

/**
 * The arm that beats every other by a mixture sequential probability ratio test. Between equal
 * arms, that ratio ever reaches 1/α with a chance of at most α, however often it is looked at.
 */
export function sureWinner<T extends Arm>(arms: T[]): T | undefined {
  if (!hasEnoughData(arms)) return undefined;
  return arms.find((arm) => beatsAll(arm, arms));
}

/** How many more devices, in all arms together, would bring a winner if the rates held. Null if no number would. */
export function devicesStillNeeded(arms: Arm[]): number | null {
  if (!hasEnoughData(arms)) return null;
  const wouldWin = (more: number): boolean => {
    const grown = arms.map(({ exposed, converted }) => ({
      exposed: exposed + more,
      converted: (converted / exposed) * (exposed + more),
    }));
    return grown.some((arm) => beatsAll(arm, grown));
  };
  let more = 0;
  // Steps of a twentieth are finer than the rates can be trusted.
  while (more <= MAX_DEVICES_AN_ARM && !wouldWin(more)) more = Math.floor(more * 1.05) + 1;
  return more <= MAX_DEVICES_AN_ARM ? more * arms.length : null;
}

function beatsAll(arm: Arm, arms: Arm[]): boolean {
  // Any of the arms could win by chance, each on one side of a two-sided test.
  const needed = Math.log(arms.length / 2 / ALPHA);
  return arms.every((other) => other === arm || logEvidence(arm, other) >= needed);
}

function logEvidence(a: Arm, b: Arm): number {
  const lead = a.converted / a.exposed - b.converted / b.exposed;
  if (lead <= 0) return 0;
  const pooled = (a.converted + b.converted) / (a.exposed + b.exposed);
  const [noise, prior] = [pooled * (1 - pooled) * (1 / a.exposed + 1 / b.exposed), EXPECTED_EFFECT ** 2];
  return (Math.log(noise / (noise + prior)) + (lead ** 2 * prior) / (noise * (noise + prior))) / 2;
}

const sumOf = (numbers: number[]): number => numbers.reduce((sum, number) => sum + number, 0);

/** Pearson's statistic. */
export function chiSquared(counts: number[], weights = counts.map(() => 1)): number {
  const expected = weights.map((weight) => (sumOf(counts) * weight) / sumOf(weights));
  return sumOf(expected.map((count, arm) => ((counts[arm] ?? 0) - count) ** 2 / count));
}

/** Whether a split by these weights would give counts this far from them less than once in 200 times. */
export function isUneven(counts: number[], weights?: number[]): boolean {
  const row = Object.entries(chiSquaredDistributionTable).find(
    ([freedom]) => Number(freedom) === counts.length - 1,
  );
  return chiSquared(counts, weights) > (row?.[1][0.005] ?? Infinity);
}
