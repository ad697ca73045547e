// The counts of each insight, in the shape of its answer. Lists come in no particular order.
import { addDays, bucketOf, DAY, HOUR } from './calendar';
import type { Event } from './events';
import { groupBy } from './group-by';
import type { History } from './history';
import { DEVICE_LABELS } from './metrics';
import { revenueOf, sumOfValues, unconvertedOf } from './money';
import { activitiesOf, changesOf, type Item, listsInForce, lowerMedian } from './rules';
import { isIn, passes, type Selection } from './selection';

export interface Question extends Selection {
  by?: string;
  kind?: string;
  goal?: string;
  window?: number;
  steps?: string[];
  days?: number;
  experiment?: string;
}

const inOrder = (items: Item[]) => items.toSorted((a, b) => a.at - b.at || (a.id < b.id ? -1 : 1));

const firstOfEach = (items: Item[], field: 'user' | 'deviceId') =>
  [...groupBy(inOrder(items), (item) => item[field]).values()].map(([first]) => first);

/** The entry is found first, and only then filtered. */
const entering = (entries: Item[], question: Question) =>
  entries.filter(({ day, labels }) => isIn(day, question) && passes(labels, question.filters));

/** A row for each combination of these labels. */
function rowsBy<T extends Item, Row>(items: T[], given: (string | undefined)[], rowOf: (own: T[]) => Row) {
  const names = given.filter(Boolean);
  const groups = groupBy(items, ({ labels }) => JSON.stringify(names.map((name) => labels[name])));
  return [...groups.values()].map((own) => ({
    ...Object.fromEntries(names.map((name) => [name, own[0].labels[name] ?? null])),
    ...rowOf(own),
  }));
}

/** Without a kind, any widget, but no control. */
const isSubject = ({ labels }: Pick<Item, 'labels'>, kind: string | undefined) =>
  kind ? labels.kind === kind : labels.surface === 'widget';

/** Adds and starts have no id of their own, so their ties go by their device labels. */
const derived = (history: History, rule: (events: Event[]) => Item[]) =>
  history
    .derived(rule)
    .map((item) => ({ ...item, id: DEVICE_LABELS.map((name) => item.labels[name]).join(' ') }));

const addsOf = (history: History) => derived(history, (events) => changesOf(events, 'adds'));

const goalsOf = (history: History, name: string | undefined) =>
  history.items(({ type, labels }) => type === 'goal' && (!name || labels.name === name));

function retention(history: History, question: Question) {
  const { timezone } = history.settings;
  const today = history.dayOf({ at: Date.now() });
  const adds = addsOf(history).filter((add) => isSubject(add, question.kind));
  const members = entering(firstOfEach(adds, 'deviceId'), question).map((add) => ({
    ...add,
    labels: { ...add.labels, week: bucketOf(timezone, add.at, 'week') },
  }));

  function stateOf({ deviceId }: Item, day: string) {
    const own = history.devices.find(([event]) => event.deviceId === deviceId);
    const entries = listsInForce(own, timezone, day).flatMap((list) => list.entries);
    if (!entries.some((labels) => isSubject({ labels }, question.kind))) return 'removed';
    return history.installsOn(day).some((install) => install.deviceId === deviceId) ? 'kept' : 'silent';
  }
  const cohorts = rowsBy(members, ['week', question.by], (own) => {
    const states = { kept: [], removed: [], silent: [] };
    for (let sunday = addDays(own[0].labels.week, 6); sunday < today; sunday = addDays(sunday, 7))
      for (const [state, counts] of Object.entries(states))
        counts.push(own.filter((add) => stateOf(add, sunday) === state).length);
    return { size: own.length, ...states };
  });
  return { cohorts };
}

function experiment(history: History, question: Question) {
  const { kind, goal, by } = question;
  const inRange = history.items((event) => event.deviceId && isIn(history.dayOf(event), question));
  const refreshes = inRange.filter(
    ({ type, labels }) => type === 'refresh' && labels.kind === kind && labels.variant,
  );
  const isSuccess = (item: Item) =>
    goal
      ? item.type === 'goal' && item.labels.name === goal
      : item.labels.kind === kind && history.isCountedTap(item);
  const converts = (entry: Item) =>
    inRange.slice(inRange.indexOf(entry)).some((item) => item.deviceId === entry.deviceId && isSuccess(item));

  const exposed = entering(firstOfEach(refreshes, 'deviceId'), question);
  // Each segment lists every variant.
  const verdictOf = (segment: Item[]) => ({
    variants: rowsBy(exposed, ['variant'], (arm) => {
      const own = arm.filter((entry) => segment.includes(entry));
      return { exposed: own.length, converted: own.filter(converts).length };
    }),
  });
  return { ...verdictOf(exposed), ...(by && { rows: rowsBy(exposed, [by], verdictOf) }) };
}

function goals(history: History, question: Question) {
  const { kind, goal, by, window = 24 } = question;
  const all = history
    .credited()
    .filter(({ day, labels }) => isIn(day, question) && passes(labels, question.filters))
    .filter(({ labels }) => !goal || labels.name === goal);
  const credited = all.filter(
    ({ at, tap, labels }) => tap && at - tap.at <= window * HOUR && (!kind || labels.kind === kind),
  );
  const sumOf = (own: Item[]) => ({ goals: own.length, value: sumOfValues(own), revenue: revenueOf(own) });
  return {
    rows: rowsBy(credited, ['kind', 'region', 'surface', by], sumOf),
    surfaces: rowsBy(credited, ['surface', by], sumOf),
    totals: sumOf(credited),
    all: sumOf(all),
    meta: { unconverted: unconvertedOf(all) },
  };
}

function itemsOfStep(history: History, step: string, kind: string | undefined): Item[] {
  const [type, name] = step.split(':');
  const ofKind = (items: Item[]) => items.filter(({ labels }) => !kind || labels.kind === kind);
  const prompts = (state: string) =>
    history
      .items((event) => event.type === 'prompt' && event.labels.state === state)
      .filter(({ labels }) => !kind || !labels.kind || labels.kind === kind);

  if (type === 'prompt') return prompts('shown');
  if (type === 'accepted') return prompts('accepted');
  if (type === 'goal') return goalsOf(history, name);
  if (type === 'open') return history.items((event) => event.type === 'open');
  if (type === 'add') return ofKind(addsOf(history));
  if (type === 'tap') return ofKind(history.items(history.isCountedTap));
  if (type === 'action') return ofKind(history.items((event) => event.type === 'action'));
  return ofKind(derived(history, (events) => activitiesOf(events, () => false).map(({ item }) => item)));
}

function funnel(history: History, question: Question) {
  const { steps, kind, by, days = 7 } = question;
  const [firsts, ...laters] = steps.map((step) => inOrder(itemsOfStep(history, step, kind)));
  const inRange = firsts.filter(({ day }) => isIn(day, question));

  /** The times of the steps that this user reached. */
  function pathOf(entry: Item): number[] {
    const times = [entry.at];
    for (const items of laters) {
      const next = items.find(({ user, at }) => user === entry.user && at >= times.at(-1));
      if (!next || next.at > entry.at + days * DAY) break;
      times.push(next.at);
    }
    return times;
  }
  const rowOf = (entries: Item[]) => ({
    steps: steps.map((step, index) => {
      const paths = entries.map(pathOf).filter((times) => times.length > index);
      const waits = paths.map((times) => Math.floor((times[index] - times[index - 1]) / 1000));
      return { step, users: paths.length, medianSeconds: index === 0 ? null : lowerMedian(waits) };
    }),
  });
  const entries = entering(firstOfEach(inRange, 'user'), question);
  return { rows: by ? rowsBy(entries, [by], rowOf) : [rowOf(entries)] };
}

function impact(history: History, question: Question) {
  const { kind, by, days = 28 } = question;
  const today = history.dayOf({ at: Date.now() });
  const exposures = history.items(({ labels }) => labels.experiment === question.experiment);
  const opens = history.items(({ type }) => type === 'open');
  const allGoals = goalsOf(history, question.goal);

  const unfiltered = firstOfEach(exposures, 'user').filter(({ day }) => isIn(day, question));
  const entries = entering(unfiltered, question);
  const isMixed = (entry: Item) =>
    exposures.some(({ user, labels }) => user === entry.user && labels.variant !== entry.labels.variant);
  const followed = entries
    .filter(({ day }) => addDays(day, days) < today)
    .map((entry) => {
      const window = Array.from({ length: days }, (_, index) => addDays(entry.day, index + 1));
      const isOwn = ({ user, day }: Item) => user === entry.user && window.includes(day);
      return {
        ...entry,
        adopted: window.some((day) =>
          history.installsOn(day).some((install) => isOwn(install) && isSubject(install, kind)),
        ),
        activeDays: new Set(opens.filter(isOwn).map(({ day }) => day)),
        goals: allGoals.filter(isOwn),
      };
    });

  const rowOf = (users: typeof followed) => ({
    arms: rowsBy(users, ['variant'], (own) => ({
      users: own.length,
      adoption: own.filter(({ adopted }) => adopted).length / own.length,
      activeDays: own.flatMap(({ activeDays }) => [...activeDays]).length / own.length,
      goals: own.flatMap((user) => user.goals).length / own.length,
      revenue: revenueOf(own.flatMap((user) => user.goals)) / own.length,
    })),
  });
  return {
    rows: by ? rowsBy(followed, [by], rowOf) : [rowOf(followed)],
    entered: rowsBy(unfiltered, ['variant'], (own) => ({ users: entering(own, question).length })),
    mixed: entries.filter(isMixed).length,
    tooRecent: entries.length - followed.length,
    meta: { unconverted: unconvertedOf(followed.flatMap((user) => user.goals)) },
  };
}

export const INSIGHTS = { retention, experiment, goals, funnel, impact };

export type Insight = keyof typeof INSIGHTS;
