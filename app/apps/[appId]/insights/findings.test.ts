import { expect, test } from 'vitest';
import {
  effectOf,
  OUTCOMES,
  type Sample,
  sequentialInterval,
} from '@/server/analytics/insights/impact-effects';
import { describeClaims } from './effects';
import { contrastsOf, describeTest } from './experiment/test-findings';
import { describeFunnel } from './funnel/findings';
import { stepsIn, stepsParameter } from './funnel/steps';
import { segmentOf } from './segments';

const measure = { outcome: 'goals', days: 28, goal: 'order', currency: 'EUR' } as const;

function sample(variant: string, adoption: number, goals: number): Sample {
  const moments = (mean: number, variance = 4) => ({ mean, variance, covariance: 0 });
  const same = moments(5);
  return {
    variant,
    users: 2000,
    adoption: moments(adoption, 0.2),
    goals: moments(goals),
    activeDays: same,
    revenue: same,
  };
}

/** Each row has an arm's adoption and goals, against a control with 0.1 and 3. */
function told(
  rows: [plan: string, adoption: number, goals: number][],
  { isRecorded = true, by = 'trait.plan' } = {},
) {
  const contrasts = contrastsOf({
    control: 'control',
    meta: { by: by || undefined, currency: 'EUR' },
    rows: rows.map(([plan, adoption, goals]) => {
      const [control, arm] = [sample('control', 0.1, 3), sample('offer', adoption, goals)];
      return {
        [by]: plan,
        arms: [control, arm].map((each) => ({
          ...each,
          adoption: each.adoption.mean,
          goals: each.goals.mean,
          activeDays: 5,
          revenue: 5,
        })),
        effects: OUTCOMES.map((outcome) => ({
          ...effectOf(arm, control, outcome),
          ...(isRecorded && { sequentialInterval: sequentialInterval(arm, control, outcome, 2) }),
        })),
      };
    }),
  });
  return describeTest(contrasts, measure);
}

test('a test says what the widget did for those whom it persuaded, and for whom it did nothing', () => {
  expect(
    told([
      ['plus', 0.5, 3.84],
      ['free', 0.5, 3],
    ]),
  ).toBe(
    'Users with plan “plus” who added the widget because of “offer” reached “order” 2.1 more times in 28 days, between 1.8 and 2.5. For users with plan “free” there is no clear change.',
  );
});

test('a holdout is told by its arms, also when adoption differs by chance', () => {
  for (const adoption of [0.1, 0.13])
    expect(told([['', adoption, 2.5]], { isRecorded: false, by: '' })).toBe(
      'Users in “offer” reached “order” 0.5 fewer times in 28 days than those in “control”, between 0.38 and 0.62.',
    );
});

test('a recorded test calls nothing clear that only a single look would', () => {
  expect(told([['plus', 0.5, 3.15]], { isRecorded: false })).toContain('more times');
  expect(told([['plus', 0.5, 3.15]])).toContain('no clear change in how often they reached “order”');
});

test('revenue has its currency, and text from right to left keeps to itself', () => {
  const { who } = segmentOf('trait.plan', { 'trait.plan': 'ذهبي' });
  const estimate = { value: -12, interval: [-20, -4.5] as [number, number], isClear: true };
  expect(describeClaims([{ who, subject: who, estimate }], { ...measure, outcome: 'revenue' })).toBe(
    'Users with plan “\u2068ذهبي\u2069” brought in €12.00 less each in 28 days, between €4.50 and €20.00.',
  );
  expect(describeClaims([{ who, subject: who, estimate: undefined }], measure)).toBe(
    'There are too few users to tell.',
  );
});

test('a funnel ranks its groups only if chance cannot explain the gap', () => {
  const lead = (...finished: number[]) =>
    describeFunnel(
      finished.map((last, index) => ({
        ...segmentOf('name', { name: `place ${index}` }),
        steps: [100, last].map((users) => ({ step: '', users, medianSeconds: null })),
      })),
      stepsIn(['prompt,add']),
      7,
    ).lead;
  expect(lead(18, 24)).toContain('not clearly ahead');
  expect(lead(10, 40)).toContain('Users who entered at “place 1” finish most often (40%)');
});

test('a funnel names its steepest drop, and a step that may not be sent', () => {
  const steps = stepsIn(['prompt', 'add', 'goal:pay, later']);
  const group = {
    ...segmentOf(undefined, {}),
    steps: [200, 50, 0].map((users) => ({ step: '', users, medianSeconds: null })),
  };
  expect(stepsIn(stepsParameter(steps))).toEqual(steps);
  expect(describeFunnel([group], steps, 7)).toEqual({
    lead: 'Of 200 users who saw the prompt, 0 (0%) took every step and reached “pay, later” within 7 days.',
    detail:
      'The steepest drop: 100% of those who added the widget never reached “pay, later” in that time. Check that the app sends a goal named “pay, later”.',
  });
});
