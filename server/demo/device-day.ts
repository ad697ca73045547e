import type { EventType } from '@/server/model/event';
import type { Labels } from '@/server/model/labels/schema';
import { HOUR, MINUTE } from '@/server/platform/time/days';
import {
  ACTIVITY_KINDS,
  ACTIVITY_REGIONS,
  FAILURE_RATES,
  GOALS,
  SPOKEN_INTENTS,
  TYPICAL_GOAL_VALUES,
} from './catalogue';
import { type Device, type Span, usableOn, type Widget } from './device';
import { type Random, Weighted, weighted } from './random';
import { reloadsOf, talliesOf } from './reloads';
import { eventId, timestamp } from './stamps';
import { tapUrl, widgetTapUrl } from './taps';
import type { World } from './world';

/** An event as a device sends it. Each type uses some of these fields. */
export interface FleetEvent extends Labels {
  id: string;
  type: EventType;
  at: string;
  url?: string;
  name?: string;
  success?: boolean;
  value?: number;
  currency?: string;
  count?: number;
  seconds?: number;
  state?: string;
  userId?: string;
  traits?: Record<string, string>;
  experiment?: string;
  widgets?: Labels[];
  controls?: Labels[];
}

export interface Today {
  /** Counted from the first simulated day. */
  index: number;
  start: number;
  length: number;
  /** Events from this instant on are left out: it is the next day's start, or the end of the fleet. */
  cutoff: number;
}

/**
 * How many of each a device of keenness 1 has in a day. Those that need a widget or a control pass unused
 * without one, so `glance` is the real lift that a widget gives to visits.
 */
const DAILY_RATES = {
  visit: 0.2,
  glance: 0.12,
  button: 0.08,
  control: 0.1,
  spoken: 0.012,
  activity: 0.024,
};
const MOMENTS = weighted(DAILY_RATES);
export const MOMENTS_A_DAY = Object.values(DAILY_RATES).reduce((sum, rate) => sum + rate);

const HOURS = new Weighted(
  [2, 1, 1, 1, 1, 3, 9, 17, 18, 12, 9, 9, 11, 10, 9, 10, 12, 15, 15, 12, 10, 9, 7, 4].map((weight, hour) => [
    hour,
    weight,
  ]),
);
/** In how many of a day's hours a device of keenness 1 shows a widget. */
const HOURS_SEEN = 3;
const ACTIVITIES = new Weighted(ACTIVITY_KINDS.map((kind) => [kind, kind.popularity]));

export function someTimeOf(today: Today, random: Random): number {
  const hour = HOURS.pick(random) + random.between(0, 1);
  return Math.floor(today.start + (today.length * hour) / 24);
}

/** Plays one day of one device. */
export class DeviceDay {
  private readonly events: FleetEvent[] = [];
  private readonly widgets: Widget[];

  constructor(
    private readonly world: World,
    private readonly device: Device,
    private readonly today: Today,
    private readonly random: Random,
    /** Whether the device arrives today, or adds or removes something. */
    private readonly changed: boolean,
  ) {
    this.widgets = usableOn(device.widgets, today.index);
  }

  /** The day's events, oldest first. */
  play(moments: number, withRefreshes: boolean): FleetEvent[] {
    const someTime = (): number => someTimeOf(this.today, this.random);
    if (this.changed) this.snapshot(someTime());
    for (let left = moments; left > 0; left--) this[MOMENTS.pick(this.random)](someTime());
    if (withRefreshes) this.refreshes();
    if (withRefreshes && this.device.reportsViews) this.views();
    return this.events.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  private visit(at: number): void {
    let point = this.random.between(0, 1 + this.widgets.reduce((sum, { appeal }) => sum + appeal, 0));
    const widget = this.widgets.find(({ appeal }) => (point -= appeal) < 0);
    if (widget) this.tap(at, widgetTapUrl(this.world, this.random, widget));
    else this.open(at, 0.035);
    // An unchanged list is sent again now and then, which brings its app version up to date.
    if (!this.changed && this.random.chance(0.25)) this.snapshot(at + 900);
  }

  private glance(at: number): void {
    if (this.widgets.length > 0) this.visit(at);
  }

  /** Comes after the day's moments, since tallies go with their uploads. */
  private refreshes(): void {
    const widgets = this.widgets.map(({ kind, family, config, variant, widgetId }) => ({
      refresh: { type: 'refresh', kind: kind.kind, family, config, variant, widgetId } as const,
      reloads: reloadsOf(this.today, this.random),
    }));
    for (const { refresh, reloads } of widgets) this.add(reloads.first, refresh);
    const uploads = this.events.map(({ at }) => Date.parse(at)).sort((a, b) => a - b);
    for (const { refresh, reloads } of widgets)
      for (const { at, count } of talliesOf(reloads, uploads)) this.add(at, { ...refresh, count });
  }

  /** One for each widget and hour in which it was seen. */
  private views(): void {
    const { random, today } = this;
    for (const { kind, family, config, variant, widgetId } of this.widgets) {
      const looks = random.count(HOURS_SEEN * this.device.keenness);
      for (const hour of new Set(Array.from({ length: looks }, () => HOURS.pick(random)))) {
        const visible = Math.min(Math.ceil(random.around(MINUTE / 2, 0.9)), HOUR);
        const at = today.start + hour * HOUR + random.between(0, HOUR - visible);
        this.add(at, {
          type: 'view',
          kind: kind.kind,
          family,
          config,
          variant,
          widgetId,
          seconds: visible / 1000,
        });
      }
    }
  }

  private button(at: number): void {
    const withButtons = this.widgets.filter(({ family }) => !family.startsWith('accessory'));
    if (withButtons.length === 0) return;
    const { kind, family, config, widgetId } = this.random.oneOf(withButtons);
    this.action(at, this.random.oneOf(kind.intents), { kind: kind.kind, family, config, widgetId });
  }

  private control(at: number): void {
    const controls = usableOn(this.device.controls, this.today.index);
    if (controls.length === 0) return;
    const { kind, intent } = this.random.oneOf(controls);
    if (intent) this.action(at, intent, { kind, surface: 'control' });
    else this.tap(at, tapUrl(this.world, this.random, { kind, surface: 'control' }));
  }

  private spoken(at: number): void {
    if (!this.device.ios) return;
    this.action(at, SPOKEN_INTENTS.pick(this.random), {
      surface: this.random.chance(0.6) ? 'siri' : 'shortcut',
    });
  }

  private activity(start: number): void {
    if (!this.device.ios) return;
    const { random } = this;
    const { kind, medianDuration, meanTaps, dismissedEarly } = ACTIVITIES.pick(random);
    const activityId = eventId(random, start, this.device.index, this.events.length);
    const activity = { type: 'activity', kind, activityId } as const;
    const dismissed = random.chance(dismissedEarly);
    const duration = random.around(medianDuration, 0.5) * (dismissed ? random.between(0.05, 0.6) : 1);

    this.add(start, { ...activity, state: 'started' });
    if (random.chance(0.4)) this.add(start + duration / 2, { ...activity, state: 'updated' });
    for (let taps = random.count(dismissed ? meanTaps / 3 : meanTaps); taps > 0; taps--) {
      const region = ACTIVITY_REGIONS.pick(random);
      const at = start + duration * random.between(0.1, 1) ** 2;
      this.tap(at, tapUrl(this.world, random, { kind, surface: 'live_activity', region }, { activityId }));
    }
    // An app that is not running never sees its activity finish.
    if (random.chance(0.9))
      this.add(start + duration, { ...activity, state: dismissed ? 'dismissed' : 'ended' });
  }

  private tap(at: number, url: string): void {
    this.add(at, { type: 'tap', url });
    this.open(at + 400, 0.13);
  }

  private open(at: number, goalChance: number): void {
    this.add(at, { type: 'open' });
    if (!this.random.chance(goalChance)) return;
    const name = GOALS.pick(this.random);
    const typical = TYPICAL_GOAL_VALUES[name];
    const value = typical && Math.round(100 * this.random.around(typical, 0.4)) / 100;
    this.add(at + this.random.around(3 * MINUTE, 0.8), { type: 'goal', name, value });
  }

  private action(at: number, name: string, labels: Labels): void {
    const success = !this.random.chance(FAILURE_RATES[name] ?? 0.01);
    this.add(at, { type: 'action', name, success, ...labels });
  }

  private snapshot(at: number): void {
    const { index } = this.today;
    const installed = ({ from, until }: Span): boolean => from <= index && index < until;
    const { widgets, controls, ios } = this.device;
    this.add(at, {
      type: 'snapshot',
      widgets: widgets
        .filter(installed)
        .map(({ kind, family, config, widgetId }) => ({ kind: kind.kind, family, config, widgetId })),
      controls: ios ? controls.filter(installed).map(({ kind }) => ({ kind })) : undefined,
    });
  }

  private add(time: number, fields: Omit<FleetEvent, 'id' | 'at'>): void {
    const at = Math.floor(time);
    if (at >= this.today.cutoff) return;
    const id = eventId(this.random, at, this.device.index, this.events.length);
    this.events.push({ id, at: timestamp(at), ...fields });
  }
}
