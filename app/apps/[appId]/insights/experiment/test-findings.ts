// Reads a randomised test: which differences are clear, how to say so, and what to warn of.
import { formatValue, plural } from '@/components/format';
import { numberColumn, textColumn } from '@/components/report/report-table';
import type { Table } from '@/components/ui/table';
import type { ExperimentView } from '@/server/accounts/apps/experiments';
import type { Impact, ImpactRow } from '@/server/analytics/insights/impact';
import { type Outcome, OUTCOMES } from '@/server/analytics/insights/impact-effects';
import { MIN_SAMPLE, Z } from '@/server/analytics/insights/statistics';
import {
  type Claim,
  describeClaims,
  type Estimate,
  excludesZero,
  type Measure,
  outcomeTitle,
} from '../effects';
import { segmentColumns, segmentOf } from '../segments';
import { listed, quoted } from '../words';

/** In standard errors. Dividing by a smaller difference in adoption turns chance into a huge effect. */
const STRONG_ADOPTION = Math.sqrt(10);

export const CHOSEN_AFTERWARDS =
  'These groups were chosen afterwards. Among many groups, some differ by chance, so confirm a surprise with a new test.';

type Test = Omit<Impact, 'meta'> & { meta: { by?: string; currency: string | null } };
type Arm = ImpactRow['arms'][number];

/** One arm against the control, within one segment. */
export interface Contrast {
  title: string;
  who: string;
  arm: Arm;
  control: Arm;
  effects: ImpactRow['effects'];
}

export function contrastsOf({
  rows,
  control: name,
  meta: { by },
}: Pick<Test, 'rows' | 'control' | 'meta'>): Contrast[] {
  const hasManyArms = rows.some(({ arms }) => arms.length > 2);
  return rows.flatMap((row) => {
    const [{ title, who }, control] = [segmentOf(by, row), row.arms.find(({ variant }) => variant === name)];
    return row.arms.flatMap((arm) =>
      control && arm !== control
        ? {
            title: by === undefined ? arm.variant : hasManyArms ? `${quoted(arm.variant)} · ${title}` : title,
            who,
            arm,
            control,
            effects: row.effects.filter(({ variant }) => variant === arm.variant),
          }
        : [],
    );
  });
}

const effectIn = ({ effects }: Contrast, outcome: Outcome): ImpactRow['effects'][number] | undefined =>
  effects.find((effect) => effect.outcome === outcome);

/** For each user in the arm. A recorded test is judged by the wider interval that holds however often it is watched. */
export function perUser(contrast: Contrast, outcome: Outcome): Estimate | undefined {
  const [{ arm, control }, effect] = [contrast, effectIn(contrast, outcome)];
  const interval = effect?.sequentialInterval === undefined ? effect?.interval : effect.sequentialInterval;
  if (!effect || !interval || Math.min(arm.users, control.users) < MIN_SAMPLE) return undefined;
  return {
    value: effect.difference,
    interval,
    isClear: excludesZero(interval),
    means: [arm[outcome], control[outcome]],
  };
}

/** For each user whom the arm persuaded. There is none unless the arm plainly changed who has the widget. */
export function perAdder(contrast: Contrast, outcome: Outcome): Estimate | undefined {
  const [adoption, effect] = [effectIn(contrast, 'adoption'), effectIn(contrast, outcome)];
  if (!adoption?.interval || !perUser(contrast, 'adoption')?.isClear) return undefined;
  const error = (adoption.interval[1] - adoption.difference) / Z;
  if (Math.abs(adoption.difference) < STRONG_ADOPTION * error) return undefined;
  if (effect?.perAdder == null || !effect.perAdderInterval) return undefined;
  const isClear = perUser(contrast, outcome)?.isClear === true;
  return { value: effect.perAdder, interval: effect.perAdderInterval, isClear };
}

/** What the widget did where an arm persuaded people to add it, and otherwise what the arm did. */
export function describeTest(contrasts: Contrast[], measure: Measure & { outcome: Outcome }): string {
  const namesArms = contrasts.length === 1 || new Set(contrasts.map(({ arm }) => arm.variant)).size > 1;
  const claims = contrasts.map((contrast): Claim => {
    const { arm, control } = contrast;
    const inArm = `${contrast.who} in ${quoted(arm.variant)}`;
    const [who, estimate] = [namesArms ? inArm : contrast.who, perAdder(contrast, measure.outcome)];
    if (!estimate)
      return {
        who,
        subject: inArm,
        than: `those in ${quoted(control.variant)}`,
        estimate: perUser(contrast, measure.outcome),
      };
    const cause = arm.adoption > control.adoption ? arm : control;
    return {
      who,
      subject: `${contrast.who} who added the widget because of ${quoted(cause.variant)}`,
      estimate,
    };
  });
  return describeClaims(claims, measure);
}

export function describeWinner(
  { rows, countingBehind, segmentsChosenAfterwards }: Test,
  { stoppedAt }: ExperimentView,
): string {
  if (countingBehind) return 'Many events have just arrived. No winner is named until they are counted.';
  if (segmentsChosenAfterwards) return '';
  const winner = rows[0]?.winner;
  return winner == null ? `No winner${stoppedAt === null ? ' yet' : ''}.` : `${quoted(winner)} wins.`;
}

/** Who is in the test, and who is not counted yet. */
export function describeEntrants(
  { entered, tooRecent, days }: Test,
  record: ExperimentView | undefined,
): string {
  const arms = entered.filter(({ variant }) => record?.arms.includes(variant) ?? true);
  if (arms.every(({ users }) => users === 0)) return '';
  const sizes = listed(
    arms.map(({ variant, users }) => `${plural(users, 'user')} entered ${quoted(variant)}`),
  );
  const waiting = ` The result leaves out ${formatValue(tooRecent)} whose ${plural(days, 'day')} ${days === 1 ? 'has' : 'have'} not passed yet.`;
  return `${sizes}.${tooRecent > 0 ? waiting : ''}`;
}

export function plannedSplit({ arms, weights }: Pick<ExperimentView, 'arms' | 'weights'>): string {
  const shares = weights ?? arms.map(() => 1);
  const total = shares.reduce((sum, share) => sum + share, 0);
  return listed(
    arms.map((arm, index) => `${formatValue((shares[index] ?? 0) / total, 'rate')} in ${quoted(arm)}`),
  );
}

export function warningsOf(test: Test, record: ExperimentView | undefined): string[] {
  const strays = test.entered.filter(
    ({ variant, users }) => users > 0 && record?.arms.includes(variant) === false,
  );
  return [
    record &&
      test.unevenSplit &&
      `The split does not match the plan of ${plannedSplit(record)}. Something other than chance decides who is counted, so the result may be biased. Check that the app sends an exposure in every arm.`,
    strays.length > 0 &&
      `Exposures also name ${listed(strays.map(({ variant, users }) => `${quoted(variant)} (${plural(users, 'user')})`))}. Only the test's own arms are counted, and letter case matters.`,
    test.mixed > 0 &&
      `${plural(test.mixed, 'user')} later turned up in another arm. They count in their first, which makes the arms look more alike.`,
    test.segmentsChosenAfterwards && contrastsOf(test).length > 0 && CHOSEN_AFTERWARDS,
  ].filter((warning) => typeof warning === 'string');
}

export function testTable(test: Test): Table {
  const rows = test.rows.flatMap((row) =>
    contrastsOf({ ...test, rows: [row] }).flatMap((contrast) =>
      OUTCOMES.map((outcome) => {
        const [{ arm, control }, user, adder] = [
          contrast,
          perUser(contrast, outcome),
          perAdder(contrast, outcome),
        ];
        return {
          segment: segmentOf(test.meta.by, row).title,
          arm: arm.variant,
          outcome: outcomeTitle({ outcome, currency: test.meta.currency }),
          users: arm.users,
          controlUsers: control.users,
          mean: arm[outcome],
          controlMean: control[outcome],
          difference: user?.value,
          low: user?.interval[0],
          high: user?.interval[1],
          verdict: user ? (user.isClear ? 'Clear' : 'Not clear') : 'Too few users',
          perAdder: adder?.value,
          perAdderLow: adder?.interval[0],
          perAdderHigh: adder?.interval[1],
        };
      }),
    ),
  );
  const numbers = {
    mean: 'Mean',
    controlMean: 'Mean in control',
    difference: 'Difference',
    low: 'Low',
    high: 'High',
    perAdder: 'Per user persuaded',
    perAdderLow: 'Low per user persuaded',
    perAdderHigh: 'High per user persuaded',
  };
  return {
    columns: [
      ...segmentColumns(test.meta.by),
      textColumn('arm', 'Arm'),
      textColumn('outcome', 'Outcome'),
      textColumn('verdict', 'Change'),
      numberColumn('users', 'Users'),
      numberColumn('controlUsers', 'Users in control'),
      ...Object.entries(numbers).map(([name, title]) => numberColumn(name, title, 'ratio')),
    ],
    rows,
  };
}
