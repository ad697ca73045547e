// Every metric is declared here once, for the planner, the API's description and the dashboard.
import { UNITS_A_SECOND } from '@/server/model/event';
import type { Label } from '../rollups/cells';
import { MILLIONTHS } from '../rollups/goal-values';
import type { Facet, StreamName } from '../rollups/streams';
import type { PlainDimension } from './dimensions';

/** One way to read one stream. */
export interface Measure {
  stream: StreamName;
  /** Facts, their values' millionths, their distinct devices, the live devices that hold them, or the median duration. */
  take: 'count' | 'sum' | 'devices' | 'holders' | 'median';
  /** `counted` are the signatures that count as taps in this app. */
  where?: (counted: Label[]) => { facet: Facet; anyOf: Label[] };
  /** For a denominator: dimensions that belong to the numerator alone. */
  ignores?: readonly PlainDimension[];
}

export interface Metric {
  title: string;
  description: string;
  unit: 'count' | 'rate' | 'seconds' | 'amount';
  dimensions: readonly PlainDimension[];
  measure: Measure;
  /** Makes the metric a rate. */
  per?: Measure;
  /** How many of what the measure counts make one of the metric's unit, if not one. */
  divisor?: number;
}

const DEVICE = ['platform', 'osVersion', 'appVersion', 'country'] as const;
const ENTRY = ['kind', 'surface', 'family', 'config'] as const;
const PLACE = [...ENTRY, 'region', 'variant'] as const;
const PLACED = [...PLACE, ...DEVICE] as const;
const LINK = ['link', 'signature', 'destination'] as const;
const TAP = [...PLACED, ...LINK] as const;
const ACTION = [...PLACED, 'name', 'success'] as const;
const KIND = ['kind', 'surface', ...DEVICE] as const;
const ALL_SIGNATURES = ['valid', 'unsigned', 'invalid', 'wrong_destination', 'revoked'];

const only =
  (facet: Facet, label: string): Measure['where'] =>
  () => ({ facet, anyOf: [label] });
const counted: Measure['where'] = (anyOf) => ({ facet: 'signature', anyOf });

const taps: Measure = { stream: 'taps', take: 'count', where: counted };
const opens: Measure = { stream: 'opens', take: 'count', ignores: [...PLACE, ...LINK] };
const installed: Measure = { stream: 'installed', take: 'holders' };
const reporting: Measure = { stream: 'reporting', take: 'holders', ignores: ENTRY };
const started: Measure = { stream: 'activities', take: 'count' };
const tapped: Measure = { ...started, where: (anyOf) => ({ facet: 'tapped', anyOf }) };

const count = (
  title: string,
  description: string,
  dimensions: Metric['dimensions'],
  measure: Measure,
): Metric => {
  return { title, description, unit: 'count', dimensions, measure };
};

export const METRICS = {
  taps: count(
    'Taps',
    'Times that a widget, Live Activity or control opened the app, forged and revoked links aside.',
    TAP,
    taps,
  ),
  tapDevices: count('Tapping devices', 'Devices with at least one tap.', TAP, { ...taps, take: 'devices' }),
  rejectedTaps: count(
    'Rejected taps',
    'Taps that are stored but not counted, because of their signature.',
    TAP,
    {
      ...taps,
      where: (good) => ({
        facet: 'signature',
        anyOf: ALL_SIGNATURES.filter((signature) => !good.includes(signature)),
      }),
    },
  ),
  actions: count('Actions', 'App Intents run from a button, toggle, control, Siri or a Shortcut.', ACTION, {
    stream: 'actions',
    take: 'count',
  }),
  actionDevices: count('Devices with an action', 'Devices that ran at least one App Intent.', ACTION, {
    stream: 'actions',
    take: 'devices',
  }),
  failedActions: count('Failed actions', 'Actions that the app reported as failed.', ACTION, {
    stream: 'actions',
    take: 'count',
    where: only('success', 'false'),
  }),
  refreshes: count(
    'Refreshes',
    'Timelines that the system asked for. It does not say whether anyone saw them.',
    PLACED,
    {
      stream: 'refreshes',
      take: 'count',
    },
  ),
  viewSeconds: {
    title: 'Time on screen',
    description:
      'How long widgets were visible, summed to the millisecond. Only some Android devices report it.',
    unit: 'seconds',
    dimensions: PLACED,
    measure: { stream: 'views', take: 'count' },
    divisor: UNITS_A_SECOND,
  },
  viewDevices: count('Devices with a view', 'Android devices that reported a widget as visible.', PLACED, {
    stream: 'views',
    take: 'devices',
  }),
  goals: count('Goals', 'Times that users did something the app reports as a goal.', ['name', ...DEVICE], {
    stream: 'goals',
    take: 'count',
  }),
  goalValue: {
    title: 'Goal value',
    description: 'The sum of the values that the app sent with its goals.',
    unit: 'amount',
    dimensions: ['name', ...DEVICE],
    measure: { stream: 'goalValues', take: 'sum' },
    divisor: MILLIONTHS,
  },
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
    stream: 'opens',
    take: 'devices',
  }),
  installedDevices: count(
    'Installed devices',
    'Devices whose latest list holds a matching widget or control on the last day, and that were heard from in the 30 days up to it.',
    [...ENTRY, ...DEVICE],
    installed,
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
    {
      stream: 'changes',
      take: 'count',
      where: only('change', 'add'),
    },
  ),
  removals: count(
    'Removals',
    'Times that a kind vanished from a device, dated when the app noticed. Going silent is no removal.',
    KIND,
    {
      stream: 'changes',
      take: 'count',
      where: only('change', 'removal'),
    },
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
    {
      ...started,
      where: only('outcome', 'ended'),
    },
  ),
  activitiesDismissed: count(
    'Dismissed early',
    'Started activities that a person or the system removed before they ended.',
    KIND,
    {
      ...started,
      where: only('outcome', 'dismissed'),
    },
  ),
  activitiesUnfinished: count(
    'Unfinished',
    'Started activities that still run, or whose end the app never saw.',
    KIND,
    {
      ...started,
      where: only('outcome', 'unfinished'),
    },
  ),
  activitiesFinished: count(
    'Activities finished',
    'Started activities that ended or were dismissed.',
    [...KIND, 'duration'],
    {
      stream: 'durations',
      take: 'count',
    },
  ),
  activityTaps: count(
    'Taps on activities',
    "Taps on started activities, dated by the activity's start.",
    [...KIND, 'region', 'minute'],
    {
      stream: 'activityTaps',
      take: 'count',
      where: counted,
    },
  ),
  activityDurationMedian: {
    title: 'Median duration',
    description: 'From the start until the app saw the end, at most 8 hours. The true end may be earlier.',
    unit: 'seconds',
    dimensions: KIND,
    measure: { stream: 'durations', take: 'median' },
  },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

export function metricOf(name: MetricName): Metric {
  return METRICS[name];
}

/** The signatures that count as taps. */
export function countedSignatures(requireSignatures: boolean): string[] {
  return requireSignatures ? ['valid'] : ['valid', 'unsigned'];
}
