// What a randomised test's arms say: differences in means, and what those are for each user whom the arm persuaded.
import { type Interval, MIN_SAMPLE, Z } from './statistics';

export const OUTCOMES = ['adoption', 'activeDays', 'goals', 'revenue'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** Adoption is only the means to these. */
const DECISIVE = OUTCOMES.filter((outcome) => outcome !== 'adoption');
const ALPHA = 0.05;
/** The size of effect, in standard deviations, that the sequential interval is tuned to find soonest. */
const EXPECTED_EFFECT = 0.15;

/** In a small arm's variance of revenue, that of a much larger arm weighs as much as so many users of its own. */
const BORROWED_USERS = 30;

interface Moments {
  mean: number;
  /** Null below two users. */
  variance: number | null;
  /** With adoption. */
  covariance: number | null;
}

export type Sample = { variant: string; users: number } & Record<Outcome, Moments>;

export interface Effect {
  variant: string;
  outcome: Outcome;
  difference: number;
  /** Null while an arm has a single user. */
  interval: Interval | null;
  perAdder: number | null;
  perAdderInterval: Interval | null;
}

const noiseOf = (
  samples: Sample[],
  outcome: Outcome,
  moment: 'variance' | 'covariance' = 'variance',
): number => samples.reduce((sum, sample) => sum + (sample[outcome][moment] ?? NaN) / sample.users, 0);

/** A small arm that has yet to see a rare, large order shows too little variance, so it borrows some from a larger one. */
function noiseOfDifference(arm: Sample, control: Sample, outcome: Outcome): number {
  const noise = noiseOf([arm, control], outcome);
  if (outcome !== 'revenue') return noise;
  const [small, large] = arm.users < control.users ? [arm, control] : [control, arm];
  const missing = Math.max((large.revenue.variance ?? 0) - (small.revenue.variance ?? 0), 0);
  const share = (1 - small.users / large.users) * (BORROWED_USERS / (BORROWED_USERS + small.users));
  return noise + (share * missing) / small.users;
}

const differenceOf = (arm: Sample, control: Sample, outcome: Outcome): number =>
  arm[outcome].mean - control[outcome].mean;

const around = (centre: number, spread: number): Interval | null =>
  Number.isNaN(spread) ? null : [centre - spread, centre + spread];

export function effectOf(arm: Sample, control: Sample, outcome: Outcome): Effect {
  const [difference, noise] = [differenceOf(arm, control, outcome), noiseOfDifference(arm, control, outcome)];
  const perAdderInterval = outcome === 'adoption' ? null : ratioInterval(arm, control, outcome);
  return {
    variant: arm.variant,
    outcome,
    difference,
    interval: around(difference, Z * Math.sqrt(noise)),
    perAdder: perAdderInterval && difference / differenceOf(arm, control, 'adoption'),
    perAdderInterval,
  };
}

/** Fieller's interval for the ratio of two differences. It is bounded exactly when that of adoption excludes 0. */
function ratioInterval(arm: Sample, control: Sample, outcome: Outcome): Interval | null {
  const both = [arm, control];
  const [gain, adoption] = [differenceOf(arm, control, outcome), differenceOf(arm, control, 'adoption')];
  const a = adoption ** 2 - Z ** 2 * noiseOf(both, 'adoption');
  const b = gain * adoption - Z ** 2 * noiseOf(both, outcome, 'covariance');
  const c = gain ** 2 - Z ** 2 * noiseOfDifference(arm, control, outcome);
  return a > 0 ? around(b / a, Math.sqrt(Math.max(b ** 2 - a * c, 0)) / a) : null;
}

/**
 * A normal-mixture confidence sequence. The chance that any of a test's decisive ones ever misses the truth is at most
 * 5%, however often they are looked at. Null while an arm is too small for the approximation.
 */
export function sequentialInterval(
  arm: Sample,
  other: Sample,
  outcome: Outcome,
  armCount: number,
): Interval | null {
  if (Math.min(arm.users, other.users) < MIN_SAMPLE) return null;
  const alpha = ALPHA / (DECISIVE.length * ((armCount * (armCount - 1)) / 2));
  const information = EXPECTED_EFFECT ** 2 / (1 / arm.users + 1 / other.users);
  const errors = Math.sqrt((1 + 1 / information) * Math.log((1 + information) / alpha ** 2));
  // A small arm that has yet to see a rare, large order shows too little variance, so the other's is its floor.
  const variances = [arm, other].map((sample) => sample[outcome].variance ?? 0);
  const pooled =
    (arm.users * (variances[0] ?? 0) + other.users * (variances[1] ?? 0)) / (arm.users + other.users);
  const noise = Math.max(noiseOf([arm, other], outcome), pooled * (1 / arm.users + 1 / other.users));
  return around(differenceOf(arm, other, outcome), errors * Math.sqrt(noise));
}

/** The arm that is surely ahead of every other in some decisive outcome, and surely behind in none. */
export function winnerOf(samples: Sample[], armCount: number): string | null {
  const beats = (arm: Sample, other: Sample): boolean => {
    const intervals = DECISIVE.flatMap((outcome) => [
      sequentialInterval(arm, other, outcome, armCount) ?? [0, 0],
    ]);
    return intervals.some(([low = 0]) => low > 0) && intervals.every(([, high = 0]) => high >= 0);
  };
  if (samples.length < armCount) return null;
  return samples.find((arm) => samples.every((other) => other === arm || beats(arm, other)))?.variant ?? null;
}
