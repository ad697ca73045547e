// The counting rules, slowly and plainly, to check the server against. It shares no code with the server.
import { bucketOf, bucketsOf, type Unit } from './calendar';
import {
  type Event,
  type IssuedLink,
  type Labels,
  type SentDevice,
  type SentEvent,
  understand,
} from './events';
import { groupBy } from './group-by';
import { type Closed, History, type Settings } from './history';
import { DEVICE_LABELS, type Measure, measuresOf, takes } from './metrics';
import { unconvertedOf } from './money';
import { isIn, passes, type Selection } from './selection';

export interface Query extends Selection {
  metrics: string[];
  unit?: Unit;
  splits?: string[];
}

export interface Deletion extends Selection {
  type?: string;
}

export type Row = Record<string, string | number | null>;

export class Model {
  readonly links: IssuedLink[] = [];
  private readonly events = new Map<string, Event>();
  private readonly closed: Closed = { credits: new Map(), taps: new Set() };
  /** Until the next change, by `debug`. */
  private readonly histories = new Map<boolean, History>();

  constructor(
    readonly appId: string,
    readonly settings: Settings,
  ) {}

  update(changes: Partial<Settings>): void {
    this.histories.clear();
    Object.assign(this.settings, changes);
  }

  /** Returns how many of the events were new. A backend has no device. */
  receive(device: SentDevice | undefined, events: SentEvent[]): number {
    this.histories.clear();
    const before = this.events.size;
    for (const event of events) {
      if (!this.events.has(event.id))
        this.events.set(event.id, understand(device, event, this.links, this.settings.recordDestinations));
    }
    return this.events.size - before;
  }

  erase(deviceId: string): void {
    this.drop((event) => event.deviceId === deviceId);
  }

  eraseUser(userId: string): void {
    const naming = [...this.events.values()].filter((event) => event.userId === userId);
    const devices = naming.flatMap(({ deviceId }) => deviceId ?? []);
    this.drop((event) => event.userId === userId || devices.includes(event.deviceId));
  }

  /** Counts stay as they are, but the order of taps and goals is lost. */
  closeBefore(day: string): void {
    for (const history of [this.history({}), this.history({ debug: true })]) {
      const goals = history.credited();
      for (const goal of goals) if (goal.day < day) this.closed.credits.set(goal.id, goal.tap);
      const needed = goals.flatMap((goal) => (goal.day >= day && goal.tap?.id) || []);
      for (const tap of history.items(history.isCountedTap))
        if (tap.day < day && !needed.includes(tap.id)) this.closed.taps.add(tap.id);
    }
    this.histories.clear();
  }

  /** Returns how many events it deleted. Filters on snapshots alone also see each entry of their lists. */
  delete({ type, filters = {}, ...range }: Deletion): number {
    const seesEntries =
      type === 'snapshot' && !Object.keys(filters).every((name) => DEVICE_LABELS.includes(name));
    const doomed = this.exported(range).filter(
      ({ labels, deviceLabels, widgets = [], controls = [], ...event }) => {
        if (type && event.type !== type) return false;
        const candidates = seesEntries ? [...widgets, ...controls] : [labels];
        return candidates.some((each) => passes({ ...each, ...deviceLabels }, filters));
      },
    );
    this.drop(({ id }) => doomed.some((event) => event.id === id));
    return doomed.length;
  }

  /** An identify has the user that it named, and any other event that of its day. */
  exported(selection: Selection): Event[] {
    const { events, users, dayOf } = this.history(selection);
    return events
      .filter((event) => isIn(dayOf(event), selection))
      .map((event) =>
        event.type === 'identify' ? event : { ...event, userId: users.idOn(dayOf(event), event) },
      )
      .filter((event) => {
        const { type, deviceId, userId, labels, deviceLabels } = event;
        const traits = users.traitsOn(dayOf(event), userId ?? users.idOn(dayOf(event), event));
        return passes({ type, deviceId, userId, ...labels, ...deviceLabels, ...traits }, selection.filters);
      });
  }

  history({ debug = false }: Pick<Selection, 'debug'>): History {
    if (!this.histories.has(debug)) {
      const events = [...this.events.values()].filter((event) => event.debug === debug);
      this.histories.set(debug, new History(events, this.settings, this.closed));
    }
    return this.histories.get(debug);
  }

  /** Rows come in no particular order. A team's report has the models of all its apps. */
  report(query: Query, team: Model[] = [this]) {
    const { metrics, unit, splits = [] } = query;
    const whole = this.tables({ ...query, unit: undefined, splits: [] }, team);
    const { cells, valuesOf } = this.tables(query, team);

    // A denominator that ignores a split is shown whole in each row, and is no reason for one.
    const own = metrics.filter((metric) => splits.every((split) => takes(measuresOf(metric)[0], split)));
    const rows = cells
      .map(({ bucket, labels }): Row => ({
        ...(unit && { [unit]: bucket }),
        ...Object.fromEntries(splits.map((split) => [split, labels[split] ?? null])),
        ...valuesOf(bucket, labels),
      }))
      .filter((row) => (unit && splits.length === 0) || own.some((metric) => row[metric]));
    const money = ['revenue', 'attributedRevenue'].find((metric) => metrics.includes(metric));
    const unconverted = money && unconvertedOf(whole.items.get(measuresOf(money)[0]));
    return { rows, totals: whole.valuesOf('all', {}), unconverted };
  }

  /** Every cell that might be a row, and a way to read its metrics. */
  private tables(query: Query, team: Model[]) {
    const { metrics, from, to, unit, splits = [] } = query;
    const buckets = bucketsOf(this.settings.timezone, from, to, unit);
    const keyOf = (bucket: string, labels: Labels, measure?: Measure) =>
      JSON.stringify([bucket, splits.map((split) => (!measure || takes(measure, split)) && labels[split])]);

    const itemsOf = (measure: Measure) =>
      team.flatMap((model) =>
        model.itemsOf(measure, query, buckets).map((item) => ({
          ...item,
          deviceId: `${model.appId} ${item.deviceId}`,
          user: `${model.appId} ${item.user}`,
          labels: { ...item.labels, app: model.appId },
        })),
      );
    const items = new Map(
      [...new Set(metrics.flatMap(measuresOf))].map((measure) => [measure, itemsOf(measure)]),
    );
    const groups = new Map(
      [...items].map(([measure, all]) => [
        measure,
        groupBy(all, ({ bucket, labels }) => keyOf(bucket, labels, measure)),
      ]),
    );
    const seen = [...[...buckets.keys()].map((bucket) => ({ bucket, labels: {} })), ...items.values()].flat();

    return {
      items,
      cells: [...groupBy(seen, ({ bucket, labels }) => keyOf(bucket, labels)).values()].map(([one]) => one),
      valuesOf: (bucket: string, labels: Labels): Row =>
        Object.fromEntries(
          metrics.map((metric) => {
            const [value, whole] = measuresOf(metric).map((measure) =>
              measure.reduce(groups.get(measure)?.get(keyOf(bucket, labels, measure)) ?? []),
            );
            if (whole === undefined) return [metric, value];
            return [metric, whole ? Number(value) / whole : null];
          }),
        ),
    };
  }

  private itemsOf(measure: Measure, query: Query, buckets: Map<string, string>) {
    const history = this.history(query);
    const filters = Object.entries(query.filters ?? {}).filter(([dimension]) => takes(measure, dimension));
    const items =
      'held' in measure
        ? [...buckets].flatMap(([bucket, lastDay]) =>
            measure.held(history, lastDay).map((item) => ({ ...item, bucket })),
          )
        : measure
            .happened(history)
            .filter(({ day }) => isIn(day, query))
            .map((item) => ({ ...item, bucket: bucketOf(this.settings.timezone, item.at, query.unit) }));
    return items.filter(({ labels }) => passes(labels, Object.fromEntries(filters)));
  }

  private drop(test: (event: Event) => boolean): void {
    this.histories.clear();
    for (const [id, event] of this.events) if (test(event)) this.events.delete(id);
  }
}
