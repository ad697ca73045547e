// Every metric is declared here once, for the reports' SQL, the API's description and the dashboard.
import { AMOUNT_UNITS, DEVICE_LABELS } from '@/server/model/event';
import type { Filter, Label } from '@/server/model/labels/filter';
import type { FactType } from '@/server/storage/facts';
import type { PlainDimension } from './dimensions';

/** One way to count one type of facts. */
export interface Measure {
  /** `install` is an entry of a live device's list, and `list` is such a list, even an empty one. `credit` is a goal after a tap. */
  fact: FactType | 'install' | 'list' | 'credit';
  /** The facts, their amounts as sent or in the reporting currency, their devices or users, or their median duration. */
  take: 'count' | 'amount' | 'revenue' | 'devices' | 'users' | 'median';
  /** `counted` are the signatures that count as taps in this app. */
  where?: (counted: Label[]) => Filter;
  /** For a denominator: dimensions that belong to the numerator alone. */
  ignores?: readonly PlainDimension[];
}

export interface Metric {
  title: string;
  description: string;
  unit: 'count' | 'rate' | 'seconds' | 'amount' | 'money';
  dimensions: readonly (PlainDimension | 'trait')[];
  measure: Measure;
  /** Makes the metric a rate. */
  per?: Measure;
  /** How many of what the measure counts make one of the metric's unit, if not one. */
  divisor?: number;
}

/** How long before a goal a tap is credited with it. */
export const CREDIT_HOURS = 24;

const DEVICE = [...DEVICE_LABELS, 'trait'] as const;
const ENTRY = ['kind', 'surface', 'family', 'config'] as const;
const PLACE = [...ENTRY, 'region', 'variant'] as const;
const PLACED = [...PLACE, ...DEVICE] as const;
const LINK = ['link', 'signature', 'destination'] as const;
const TAP = [...PLACED, ...LINK] as const;
const ACTION = [...PLACED, 'name', 'success'] as const;
const GOAL = ['name', 'currency', ...DEVICE] as const;
const CREDIT = ['name', 'currency', ...TAP] as const;
const KIND = ['kind', 'surface', ...DEVICE] as const;
const ALL_SIGNATURES = ['valid', 'unsigned', 'invalid', 'wrong_destination', 'revoked'];

const only =
  (dimension: string, label: Label): Measure['where'] =>
  () => ({ dimension, anyOf: [label] });
const counted: Measure['where'] = (anyOf) => ({ dimension: 'signature', anyOf });

const taps: Measure = { fact: 'tap', take: 'count', where: counted };
const opens: Measure = { fact: 'open', take: 'count', ignores: [...PLACE, ...LINK] };
const installed: Measure = { fact: 'install', take: 'devices' };
const reporting: Measure = { fact: 'list', take: 'devices', ignores: ENTRY };
const started: Measure = { fact: 'activity_start', take: 'count' };
const tapped: Measure = { ...started, where: counted };

const count = (
  title: string,
  description: string,
  dimensions: Metric['dimensions'],
  measure: Measure,
): Metric => {
  return { title, description, unit: 'count', dimensions, measure };
};

const money = (
  title: string,
  description: string,
  dimensions: Metric['dimensions'],
  fact: Measure['fact'],
): Metric => {
  return {
    title,
    description,
    unit: 'money',
    dimensions,
    measure: { fact, take: 'revenue' },
    divisor: AMOUNT_UNITS.goal,
  };
};

export const METRICS = {
  taps: count(
    'Taps',
    'Times that a widget, Live Activity or control opened the app, forged and revoked links aside.',
    TAP,
    taps,
  ),
  tapDevices: count('Tapping devices', 'Devices with at least one tap.', TAP, { ...taps, take: 'devices' }),
  tapUsers: count('Tapping users', 'Users with at least one tap, on any of their devices.', TAP, {
    ...taps,
    take: 'users',
  }),
  rejectedTaps: count(
    'Rejected taps',
    'Taps that are stored but not counted, because of their signature.',
    TAP,
    {
      ...taps,
      where: (good) => ({
        dimension: 'signature',
        anyOf: ALL_SIGNATURES.filter((signature) => !good.includes(signature)),
      }),
    },
  ),
  actions: count('Actions', 'App Intents run from a button, toggle, control, Siri or a Shortcut.', ACTION, {
    fact: 'action',
    take: 'count',
  }),
  actionDevices: count('Devices with an action', 'Devices that ran at least one App Intent.', ACTION, {
    fact: 'action',
    take: 'devices',
  }),
  failedActions: count('Failed actions', 'Actions that the app reported as failed.', ACTION, {
    fact: 'action',
    take: 'count',
    where: only('success', 'false'),
  }),
  refreshes: count(
    'Refreshes',
    'Timelines that the system asked for. It does not say whether anyone saw them.',
    [...PLACED, 'success'],
    { fact: 'refresh', take: 'count' },
  ),
  viewSeconds: {
    title: 'Time on screen',
    description:
      'How long widgets were visible, summed to the millisecond. Only some Android devices report it.',
    unit: 'seconds',
    dimensions: PLACED,
    measure: { fact: 'view', take: 'amount' },
    divisor: AMOUNT_UNITS.view,
  },
  viewDevices: count('Devices with a view', 'Android devices that reported a widget as visible.', PLACED, {
    fact: 'view',
    take: 'devices',
  }),
  goals: count('Goals', 'Times that users did something the app reports as a goal.', GOAL, {
    fact: 'goal',
    take: 'count',
  }),
  goalValue: {
    title: 'Goal value',
    description: 'The sum of the values that the app sent with its goals, whatever their currency.',
    unit: 'amount',
    dimensions: GOAL,
    measure: { fact: 'goal', take: 'amount' },
    divisor: AMOUNT_UNITS.goal,
  },
  goalUsers: count(
    'Users with a goal',
    'Users who reached a goal, in the app or through your backend.',
    GOAL,
    { fact: 'goal', take: 'users' },
  ),
  revenue: money(
    'Revenue',
    "Goals' values in the reporting currency, less refunds. Currencies without a rate are left out.",
    GOAL,
    'goal',
  ),
  attributedGoals: count(
    'Goals after a tap',
    'Goals whose user tapped in the 24 hours before, on any device. Each has the labels of the last such tap.',
    CREDIT,
    { fact: 'credit', take: 'count' },
  ),
  attributedRevenue: money(
    'Revenue after a tap',
    'The revenue of goals whose user tapped in the 24 hours before.',
    CREDIT,
    'credit',
  ),
  opens: count('Opens', 'Times that the app came to the foreground, by any way.', DEVICE, opens),
  tapShare: {
    title: 'Tap share',
    description:
      "Taps as a share of all the app's opens. It can pass 100%, since a tap on an app that is already open brings no open.",
    unit: 'rate',
    dimensions: TAP,
    measure: taps,
    per: opens,
  },
  activeDevices: count('Active devices', 'Devices on which the app came to the foreground.', DEVICE, {
    fact: 'open',
    take: 'devices',
  }),
  activeUsers: count(
    'Active users',
    'Users who opened the app. A device that nobody signed in on is a user of its own.',
    DEVICE,
    { fact: 'open', take: 'users' },
  ),
  installedDevices: count(
    'Installed devices',
    'Devices whose latest list holds a matching widget or control on the last day, and that were heard from in the 30 days up to it.',
    [...ENTRY, ...DEVICE],
    installed,
  ),
  installedUsers: count(
    'Installed users',
    'Users with at least one installed device on the last day.',
    [...ENTRY, ...DEVICE],
    { ...installed, take: 'users' },
  ),
  reportingDevices: count(
    'Reporting devices',
    'Devices that have said what is installed, even if nothing, and were heard from in the 30 days up to the last day.',
    DEVICE,
    reporting,
  ),
  adoptionRate: {
    title: 'Adoption',
    description: 'Installed devices as a share of all reporting devices.',
    unit: 'rate',
    dimensions: [...ENTRY, ...DEVICE],
    measure: installed,
    per: reporting,
  },
  adds: count(
    'Adds',
    "Times that a kind appeared on a device, dated when the app noticed. A device's first list adds nothing.",
    KIND,
    { fact: 'add', take: 'count' },
  ),
  removals: count(
    'Removals',
    'Times that a kind vanished from a device, dated when the app noticed. Going silent is no removal.',
    KIND,
    { fact: 'removal', take: 'count' },
  ),
  activitiesStarted: count(
    'Activities started',
    'Live Activities, dated by the first event that the app saw of each.',
    KIND,
    started,
  ),
  activitiesTapped: count('Activities tapped', 'Started activities with at least one tap.', KIND, tapped),
  activityTapRate: {
    title: 'Live Activity tap rate',
    description: 'The share of started Live Activities that were tapped at least once.',
    unit: 'rate',
    dimensions: KIND,
    measure: tapped,
    per: started,
  },
  activitiesEnded: count(
    'Activities ended',
    'Started activities that the app or the system ended before anyone dismissed them.',
    KIND,
    { ...started, where: only('state', 'ended') },
  ),
  activitiesDismissed: count(
    'Dismissed early',
    'Started activities that a person or the system removed before they ended.',
    KIND,
    { ...started, where: only('state', 'dismissed') },
  ),
  activitiesUnfinished: count(
    'Unfinished',
    'Started activities that still run, or whose end the app never saw.',
    KIND,
    { ...started, where: only('state', null) },
  ),
  activitiesFinished: count(
    'Activities finished',
    'Started activities that ended or were dismissed.',
    [...KIND, 'duration'],
    { fact: 'activity_finish', take: 'count' },
  ),
  activityTaps: count(
    'Taps on activities',
    "Taps on started activities, dated by the activity's start.",
    [...KIND, 'region', 'minute'],
    {
      fact: 'activity_tap',
      take: 'count',
      where: counted,
    },
  ),
  activityDurationMedian: {
    title: 'Median duration',
    description: 'From the start until the app saw the end, at most 8 hours. The true end may be earlier.',
    unit: 'seconds',
    dimensions: KIND,
    measure: { fact: 'activity_finish', take: 'median' },
  },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

export function metricOf(name: MetricName): Metric {
  return METRICS[name];
}

/** Whether it says what holds at the end of a day, and not what happened. */
export function isAsOfDay({ fact }: Measure): boolean {
  return fact === 'install' || fact === 'list';
}

/** The signatures that count as taps. */
export function countedSignatures(requireSignatures: boolean): string[] {
  return requireSignatures ? ['valid'] : ['valid', 'unsigned'];
}
