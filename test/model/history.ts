// All real or all debug events of an app, and what follows from them under its settings.
import { dateOf, DAY } from './calendar';
import type { Event, Labels } from './events';
import { groupBy } from './group-by';
import { type Money, rateOf } from './money';
import { type Item, itemOf, liveLists } from './rules';
import { Users } from './users';

export interface Settings extends Money {
  timezone: string;
  requireSignatures: boolean;
  recordDestinations?: boolean;
}

/** What retention has made final. */
export interface Closed {
  /** By the id of the goal. */
  credits: Map<string, Item | undefined>;
  /** The ids of those that no other goal can be credited to any more. */
  taps: Set<string>;
}

export class History {
  readonly events: Event[];
  /** Each device's events, in order. */
  readonly devices: Event[][];
  readonly users: Users;
  private readonly lists = new Map<string, Item[][]>();

  constructor(
    events: Event[],
    readonly settings: Settings,
    private readonly closed: Closed,
  ) {
    this.events = events.toSorted((a, b) => a.at - b.at || (a.id < b.id ? -1 : 1));
    const ofDevices = this.events.filter(({ deviceId }) => deviceId !== undefined);
    this.devices = [...groupBy(ofDevices, ({ deviceId }) => deviceId).values()];
    this.users = new Users(this.events, settings.timezone);
  }

  dayOf = ({ at }: { at: number }) => dateOf(this.settings.timezone, at);

  isCountedTap = ({ labels: { signature } }: { labels: Labels }) =>
    signature === 'valid' || (signature === 'unsigned' && !this.settings.requireSignatures);

  /** Adds the item's user on that day, with their traits, and its rate. */
  complete(item: Item, day = this.dayOf(item)): Item {
    return {
      ...item,
      day,
      user: this.users.keyOn(day, item),
      rate: rateOf(item.labels.currency, this.settings),
      labels: { ...item.labels, ...this.users.traitsOn(day, this.users.idOn(day, item)) },
    };
  }

  /** The events that pass, in order. */
  items(test: (event: Event) => unknown): Item[] {
    return this.events.filter(test).map((event) => this.complete(itemOf(event, event.labels)));
  }

  /** What a rule finds in each device's events. */
  derived(rule: (events: Event[]) => Item[]): Item[] {
    return this.devices.flatMap(rule).map((item) => this.complete(item));
  }

  /** The lists in force on live devices. Each is an item for the list itself, followed by one for each entry. */
  listsOn(day: string): Item[][] {
    if (!this.lists.has(day)) {
      const lists = this.devices.flatMap((events) => liveLists(events, this.settings.timezone, day));
      this.lists.set(
        day,
        lists.map(({ event, entries }) =>
          [{}, ...entries].map((entry) => this.complete(itemOf(event, entry), day)),
        ),
      );
    }
    return this.lists.get(day);
  }

  installsOn(day: string): Item[] {
    return this.listsOn(day).flatMap((list) => list.slice(1));
  }

  /** Every goal. One whose user tapped in the week before has the last such `tap`, and its labels. */
  credited(): (Item & { tap?: Item })[] {
    const lastTaps = new Map<string, Item>();
    const goals = [];
    for (const item of this.items((event) => event.type === 'goal' || this.isCountedTap(event))) {
      if (item.type === 'tap') {
        if (!this.closed.taps.has(item.id)) lastTaps.set(item.user, item);
        continue;
      }
      const tap = this.closed.credits.has(item.id)
        ? this.closed.credits.get(item.id)
        : lastTaps.get(item.user);
      if (!tap || item.at - tap.at > 7 * DAY) goals.push(item);
      else {
        const { name, currency } = item.labels;
        const placed = Object.entries(tap.labels).filter(([label]) => !label.startsWith('trait.'));
        const labels = { ...Object.fromEntries(placed), name, currency };
        goals.push({ ...this.complete({ ...item, labels }), tap });
      }
    }
    return goals;
  }
}
