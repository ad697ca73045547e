// How lift and randomised tests put a difference between two groups into words.
import { formatMoney, formatValue, plural } from '@/components/format';
import type { Interval } from '@/server/analytics/insights/statistics';
import { listed, quoted, sentence } from './words';

const CLEAR_CLAIMS_TOLD = 3;
const UNCLEAR_CLAIMS_NAMED = 2;

export const OUTCOME_TITLES = {
  adoption: 'Has the widget',
  goals: 'Goals',
  revenue: 'Revenue',
  activeDays: 'Active days',
  returnRate: 'Return rate',
};

export type OutcomeName = keyof typeof OUTCOME_TITLES;

/** What was measured. */
export interface Measure {
  outcome: OutcomeName;
  days: number;
  goal: string | undefined;
  currency: string | null;
}

export interface Estimate {
  value: number;
  interval: Interval;
  isClear: boolean;
  /** Of the group, and of those whom it is compared with. */
  means?: [number, number];
  /** A difference that the two already had, and that `value` leaves out. */
  earlier?: number;
}

export interface Claim {
  /** The group's short name, such as "users in Germany". */
  who: string;
  /** Who changed, such as "users in Germany who added the widget". */
  subject: string;
  /** Whom they are compared with, where the subject does not say. */
  than?: string;
  /** Undefined with too few users. */
  estimate: Estimate | undefined;
}

export const excludesZero = ([low, high]: Interval): boolean => low > 0 || high < 0;

const isShare = ({ outcome }: Measure): boolean => outcome === 'adoption' || outcome === 'returnRate';

/** One decimal, or as many as a small number needs for two digits. */
const decimal = new Intl.NumberFormat('en', {
  maximumFractionDigits: 1,
  maximumSignificantDigits: 2,
  roundingPriority: 'morePrecision',
});

function sizeText(value: number, measure: Measure): string {
  if (measure.outcome === 'revenue') return formatMoney(Math.abs(value), measure.currency);
  // Rounding errors would show as a long row of zeros.
  return decimal.format(Number(Math.abs(isShare(measure) ? 100 * value : value).toFixed(4)));
}

function meanText(value: number, measure: Measure): string {
  return isShare(measure) ? formatValue(value, 'rate') : (value < 0 ? '−' : '') + sizeText(value, measure);
}

const signedText = (value: number, measure: Measure): string =>
  `${value < 0 ? '−' : '+'}${sizeText(value, measure)}`;

/** Such as "+2.1 (+1.4 to +2.8)". */
export function estimateText({ value, interval }: Estimate, measure: Measure): string {
  const range = interval.map((end) => signedText(end, measure)).join(' to ');
  return `${signedText(value, measure)}${isShare(measure) ? ' points' : ''} (${range})`;
}

/** What an estimate comes from, and whether to doubt it. */
export function estimateNote({ means, earlier, interval, isClear }: Estimate, measure: Measure): string {
  return [
    means?.map((mean) => meanText(mean, measure)).join(' against '),
    earlier !== undefined && `${signedText(earlier, measure)} before`,
    !isClear && (excludesZero(interval) ? 'Too early to call' : 'No clear change'),
  ]
    .filter(Boolean)
    .join(' · ');
}

export function outcomeTitle({ outcome, currency }: Pick<Measure, 'outcome' | 'currency'>): string {
  return OUTCOME_TITLES[outcome] + (outcome === 'revenue' && currency ? ` (${currency})` : '');
}

function outcomeNoun({ outcome, goal }: Measure): string {
  if (outcome === 'goals' && goal !== undefined) return `how often they reached ${quoted(goal)}`;
  return OUTCOME_TITLES[outcome].toLowerCase();
}

function changeText(value: number, measure: Measure): string {
  const [size, days] = [sizeText(value, measure), plural(measure.days, 'day')];
  const [more, much] = value > 0 ? ['more', 'more'] : ['fewer', 'less'];
  const counted = (noun: string): string => `${size} ${more} ${noun}${size === '1' ? '' : 's'}`;
  switch (measure.outcome) {
    case 'goals':
      return measure.goal === undefined
        ? `reached ${counted('goal')} in ${days}`
        : `reached ${quoted(measure.goal)} ${counted('time')} in ${days}`;
    case 'revenue':
      return `brought in ${size} ${much} each in ${days}`;
    case 'activeDays':
      return `opened the app on ${counted('day')} out of ${measure.days}`;
    case 'returnRate':
      return `were ${size} points ${much} likely to come back within ${days}`;
    case 'adoption':
      return `were ${size} points ${much} likely to have the widget`;
  }
}

function claimText({ subject, than }: Claim, { value, interval }: Estimate, measure: Measure): string {
  const [least, most] = (value > 0 ? interval : interval.toReversed()).map((end) => sizeText(end, measure));
  const range = least === most ? '' : `, between ${least} and ${most}`;
  return sentence(`${subject} ${changeText(value, measure)}${than ? ` than ${than}` : ''}${range}`);
}

/** The clear changes, and then who has none. Claims come largest group first. */
export function describeClaims(claims: Claim[], measure: Measure): string {
  const clear = claims.flatMap((claim) =>
    claim.estimate?.isClear ? [claimText(claim, claim.estimate, measure)] : [],
  );
  const unclear = claims.filter(({ estimate }) => estimate?.isClear === false).map(({ who }) => who);
  if (clear.length + unclear.length === 0) return 'There are too few users to tell.';
  const untold = clear.length - CLEAR_CLAIMS_TOLD;
  if (clear.length === 0 && unclear.length > UNCLEAR_CLAIMS_NAMED)
    return `No group shows a clear change in ${outcomeNoun(measure)}.`;
  const others =
    unclear.length <= UNCLEAR_CLAIMS_NAMED ? listed(unclear) : plural(unclear.length, 'other group');
  return [
    ...clear.slice(0, CLEAR_CLAIMS_TOLD),
    untold > 0 && `There is a clear change in ${plural(untold, 'more group')}.`,
    unclear.length > 0 &&
      `For ${others} there is no clear change${clear.length > 0 ? '' : ` in ${outcomeNoun(measure)}`}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Points to what changed besides the outcome that is shown. */
export function describeOthers(changed: OutcomeName[], shown: OutcomeName): string {
  const others = changed.filter((each) => each !== shown).map((each) => OUTCOME_TITLES[each].toLowerCase());
  if (others.length === 0) return '';
  return `There is ${changed.includes(shown) ? 'also ' : ''}a clear change in ${listed(others)}.`;
}
