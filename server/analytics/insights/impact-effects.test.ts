// Simulated tests whose truth is known.
import { describe, expect, test } from 'vitest';
import { Random } from '@/server/demo/random';
import { effectOf, OUTCOMES, type Sample, winnerOf } from './impact-effects';

const DAYS = 28;
/** The share of users who add a widget only if they are asked. */
const PERSUADED = 0.3;
/** A tenth of the orders bring more than half of the revenue. */
const ORDER = { median: 20, spread: 1.4 };
const MEAN_ORDER = ORDER.median * Math.exp(ORDER.spread ** 2 / 2);

const NO_EFFECT = { activeDays: 0, goals: 0, revenue: 0 };
const PLANTED = { activeDays: 3, goals: 1.5, revenue: 1.5 * MEAN_ORDER };

/** Keen users have more devices, open and order more, and add a widget by themselves. */
function outcomesOfUser(random: Random, isAsked: boolean, effect: typeof PLANTED) {
  const [keenness, willingness] = [random.between(0, 1) ** 2, random.between(0, 1)];
  const devices = 1 + random.count(keenness);
  const adoption = Number(willingness < 0.6 * keenness || (isAsked && willingness > 1 - PERSUADED));
  const onAnyDevice = Math.min(1 - (0.97 - 0.4 * keenness) ** devices, 0.85);
  let [activeDays, revenue] = [0, 0];
  for (let day = 0; day < DAYS; day++)
    activeDays += Number(random.chance(onAnyDevice + (adoption * effect.activeDays) / DAYS));
  const goals = random.count(0.2 + 3 * keenness + adoption * effect.goals);
  for (let order = 0; order < goals; order++) revenue += random.around(ORDER.median, ORDER.spread);
  return { adoption, activeDays, goals, revenue };
}

class Arm {
  private users = 0;
  private readonly sums = OUTCOMES.map(() => ({ plain: 0, squares: 0, ofAdders: 0 }));

  constructor(private readonly variant: string) {}

  add(outcomes: ReturnType<typeof outcomesOfUser>): void {
    this.users++;
    for (const [index, sum] of this.sums.entries()) {
      const value = outcomes[OUTCOMES[index]];
      sum.plain += value;
      sum.squares += value ** 2;
      sum.ofAdders += value * outcomes.adoption;
    }
  }

  get sample(): Sample {
    const { variant, users, sums } = this;
    const moments = sums.map(({ plain, squares, ofAdders }, index) => {
      const mean = plain / users;
      const variance = (squares - plain * mean) / (users - 1);
      return [
        OUTCOMES[index],
        { mean, variance, covariance: (ofAdders - sums[0].plain * mean) / (users - 1) },
      ];
    });
    return { variant, users, ...Object.fromEntries(moments) };
  }
}

/** The control's sample and the asked arm's, after each day's users. */
function* daily(seed: number, askedShare: number, usersADay: number, days: number, effect: typeof PLANTED) {
  const [random, arms] = [new Random(seed), [new Arm('control'), new Arm('asked')]];
  for (let day = 0; day < days; day++) {
    for (let user = 0; user < usersADay; user++) {
      const isAsked = random.chance(askedShare);
      arms[Number(isAsked)].add(outcomesOfUser(random, isAsked, effect));
    }
    yield arms.map(({ sample }) => sample);
  }
}

const runs = <T>(count: number, run: (seed: number) => T) =>
  Array.from({ length: count }, (_, seed) => run(seed));
const shareOf = (hits: unknown[]) => hits.filter(Boolean).length / hits.length;

describe.each([
  ['50/50', 0.5, 400],
  ['90/10', 0.9, 600],
])('split %s', (_, askedShare, users) => {
  test.each([
    ['no effect', NO_EFFECT],
    ['a planted effect', PLANTED],
  ])('each interval covers %s in 91 to 99% of runs', (_, effect) => {
    const tests = runs(1000, (seed) => [...daily(seed, askedShare, users, 1, effect)][0]);
    const coverage = OUTCOMES.flatMap((outcome) => {
      const effects = tests.map(([control, asked]) => effectOf(asked, control, outcome));
      const covering = (field: 'interval' | 'perAdderInterval', truth: number) => ({
        outcome,
        field,
        share: shareOf(
          effects.flatMap(({ [field]: ends }) => (ends ? ends[0] <= truth && truth <= ends[1] : [])),
        ),
      });
      return outcome === 'adoption'
        ? covering('interval', PERSUADED)
        : [covering('interval', PERSUADED * effect[outcome]), covering('perAdderInterval', effect[outcome])];
    });
    expect(coverage.filter(({ share }) => !(share >= 0.91 && share <= 0.99))).toEqual([]);
  });

  /** The winner that each run names first, on any of 60 days. */
  const winners = (count: number, effect: typeof PLANTED) =>
    runs(count, (seed) =>
      [...daily(seed, askedShare, 80, 60, effect)].map((arms) => winnerOf(arms, 2)).find(Boolean),
    );

  test('looking every day names a false winner in at most 5% of runs, and a true one in most', () => {
    expect(shareOf(winners(200, NO_EFFECT))).toBeLessThanOrEqual(0.05);
    expect(shareOf(winners(50, PLANTED).map((winner) => winner === 'asked'))).toBeGreaterThan(0.8);
  });
});
