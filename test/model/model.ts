// The counting rules, slowly and plainly, to check the server against. It shares no code with the server.
import { bucketOf, bucketsOf, dateOf, type Unit } from './calendar';
import {
  type Event,
  type IssuedLink,
  type Labels,
  type SentDevice,
  type SentEvent,
  understand,
} from './events';
import { creditsOf, exposureOf } from './insights';
import { isCountedTap, type Measure, measuresOf, type Settings, takes } from './metrics';
import type { Item } from './rules';

export interface Selection {
  from: string;
  to: string;
  debug?: boolean;
  /** An empty value stands for an absent label. */
  filters?: Record<string, string[]>;
}

export interface Query extends Selection {
  metrics: string[];
  unit?: Unit;
  splits?: string[];
}

export interface Deletion extends Selection {
  type?: string;
}

export type Row = Record<string, string | number | null>;

const passes = (labels: Labels, filters: [string, string[]][]) =>
  filters.every(([dimension, anyOf]) => anyOf.includes(labels[dimension] ?? ''));

function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

export class Model {
  readonly links: IssuedLink[] = [];
  private readonly events = new Map<string, Event>();

  constructor(
    readonly appId: string,
    readonly settings: Settings,
  ) {}

  /** Returns how many of the events were new. */
  receive(device: SentDevice, events: SentEvent[]): number {
    const before = this.events.size;
    for (const event of events) {
      if (!this.events.has(event.id))
        this.events.set(event.id, understand(device, event, this.links, this.settings.recordDestinations));
    }
    return this.events.size - before;
  }

  erase(deviceId: string): void {
    for (const [id, event] of this.events) if (event.deviceId === deviceId) this.events.delete(id);
  }

  /** Returns how many events it deleted. Filters on snapshots alone also see each entry of their lists. */
  delete({ type, filters = {}, ...range }: Deletion): number {
    const wanted = Object.entries(filters);
    const ofDevice = ([name]: [string, string[]]) =>
      ['platform', 'osVersion', 'appVersion', 'country', 'locale'].includes(name);
    const doomed = this.exported(range).filter(
      ({ labels, deviceLabels, widgets = [], controls = [], ...event }) => {
        if (type && event.type !== type) return false;
        const candidates =
          type === 'snapshot' && !wanted.every(ofDevice) ? [...widgets, ...controls] : [labels];
        return candidates.some((each) => passes({ ...each, ...deviceLabels }, wanted));
      },
    );
    for (const { id } of doomed) this.events.delete(id);
    return doomed.length;
  }

  exported(selection: Selection): Event[] {
    const filters = Object.entries(selection.filters ?? {});
    return this.inOrder(selection).filter(
      ({ at, labels, deviceLabels }) =>
        this.isInRange(at, selection) && passes({ ...labels, ...deviceLabels }, filters),
    );
  }

  /** Rows come in no particular order. A team's report has the models of all its apps. */
  report(query: Query, team: Model[] = [this]): { rows: Row[]; totals: Row } {
    const { metrics, unit, splits = [] } = query;
    const totalOf = this.tables({ ...query, unit: undefined, splits: [] }, team).valuesOf;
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
    return { rows, totals: totalOf('all', {}) };
  }

  /** For each variant, how many devices converted of how many. */
  experiment(range: Selection, kind: string, goal?: string): Record<string, string> {
    const isSuccess = (event: Event) =>
      goal
        ? event.type === 'goal' && event.labels.name === goal
        : event.labels.kind === kind && isCountedTap(event, this.settings);
    const exposures = [...groupBy(this.exported(range), ({ deviceId }) => deviceId).values()].flatMap(
      (events) => exposureOf(events, kind, isSuccess),
    );
    const arms = [...groupBy(exposures, ({ variant }) => variant)];
    return Object.fromEntries(
      arms.map(([name, own]) => [name, `${own.filter(({ converted }) => converted).length}/${own.length}`]),
    );
  }

  /** The number of goals that each kind, region and surface is credited with. */
  credits(range: Selection, hours: number): Record<string, number> {
    const credits = [...groupBy(this.inOrder(range), ({ deviceId }) => deviceId).values()]
      .flatMap((events) => creditsOf(events, (event) => isCountedTap(event, this.settings), hours))
      .filter(({ goal }) => this.isInRange(goal.at, range));
    const rows = groupBy(credits, ({ tap: { labels } }) =>
      [labels.kind, labels.region, labels.surface].join(),
    );
    return Object.fromEntries([...rows].map(([key, { length }]) => [key, length]));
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
          labels: { ...item.labels, app: model.appId },
        })),
      );
    const items = new Map(metrics.flatMap(measuresOf).map((measure) => [measure, itemsOf(measure)]));
    const groups = new Map(
      [...items].map(([measure, all]) => [
        measure,
        groupBy(all, ({ bucket, labels }) => keyOf(bucket, labels, measure)),
      ]),
    );
    const seen = [...[...buckets.keys()].map((bucket) => ({ bucket, labels: {} })), ...items.values()].flat();

    return {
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
    const { timezone } = this.settings;
    const filters = Object.entries(query.filters ?? {}).filter(([dimension]) => takes(measure, dimension));
    const ofDevice = (events: Event[]): (Item & { bucket: string })[] =>
      'held' in measure
        ? [...buckets].flatMap(([bucket, lastDay]) =>
            measure.held(events, timezone, lastDay).map((item) => ({ ...item, bucket })),
          )
        : measure
            .happened(events, this.settings)
            .filter(({ at }) => this.isInRange(at, query))
            .map((item) => ({ ...item, bucket: bucketOf(timezone, item.at, query.unit) }));
    return [...groupBy(this.inOrder(query), ({ deviceId }) => deviceId).values()]
      .flatMap(ofDevice)
      .filter(({ labels }) => passes(labels, filters));
  }

  private inOrder({ debug = false }: Selection): Event[] {
    return [...this.events.values()]
      .filter((event) => event.debug === debug)
      .sort((a, b) => a.at - b.at || (a.id < b.id ? -1 : 1));
  }

  private isInRange(at: number, { from, to }: Selection): boolean {
    const date = dateOf(this.settings.timezone, at);
    return date >= from && date <= to;
  }
}
