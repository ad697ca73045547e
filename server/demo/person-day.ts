import { MINUTE } from '@/server/platform/time/days';
import { PROMPT_TEST } from './catalogue';
import type { Device } from './device';
import { type FleetEvent, someTimeOf, type Today } from './device-day';
import { type Entry, FIRST_DAY_STREAM, type Order, type Person } from './person';
import { Random } from './random';
import { eventId, timestamp } from './stamps';
import { widgetTapUrl } from './taps';
import type { World } from './world';

/** Above those of a device's own day, so that no id comes twice. */
const FIRST_SERIAL = 0xf000;

type Fields = Omit<FleetEvent, 'id' | 'at'>;

/** Plays what one user does in a day besides their devices' own habits: sign-ins, the test and orders. */
export class PersonDay {
  readonly ofDevices = new Map<Device, FleetEvent[]>();
  readonly ofBackend: FleetEvent[] = [];
  private readonly random: Random;

  constructor(
    private readonly world: World,
    private readonly person: Person,
    private readonly today: Today,
  ) {
    const { index, userId, devices, plusFrom, currency, entry, orders } = person;
    const day = today.index;
    this.random = new Random(world.seed, index, FIRST_DAY_STREAM - day);
    const identify = {
      type: 'identify',
      userId,
      traits: { plan: day >= plusFrom ? 'plus' : 'free' },
    } as const;
    for (const device of devices)
      if (userId && device.from === day) this.add(device, this.someTime(), identify);
    if (plusFrom === day) this.addFromBackend(`upgrade-${index}`, this.someTime(), identify);
    if (entry?.day === day) this.enter(entry);
    for (const order of orders) {
      if (order.day === day) this.order(order);
      if (order.refundDay !== day) continue;
      const refund = { type: 'goal', name: PROMPT_TEST.goal, value: -order.value, currency } as const;
      this.addFromBackend(`${order.id}-refund`, this.someTime(), refund);
    }
  }

  private enter({ device, prompt }: Entry): void {
    const at = this.someTime();
    this.add(device, at, { type: 'open' });
    const variant = PROMPT_TEST.arms[prompt ? 1 : 0];
    this.add(device, at + 4000, { type: 'exposure', experiment: PROMPT_TEST.name, variant });
    if (!prompt) return;
    const { name, kind, accepted } = prompt;
    this.add(device, at + 4500, { type: 'prompt', name, kind, state: 'shown' });
    const state = accepted ? 'accepted' : 'dismissed';
    this.add(device, at + 4500 + this.random.around(6000, 0.5), { type: 'prompt', name, kind, state });
  }

  private order({ id, device, widget, value, byBackend }: Order): void {
    const at = this.someTime();
    if (widget) this.add(device, at, { type: 'tap', url: widgetTapUrl(this.world, this.random, widget) });
    this.add(device, at + 400, { type: 'open' });
    const paidAt = at + this.random.between(1, 9) * MINUTE;
    const goal = { type: 'goal', name: PROMPT_TEST.goal, value, currency: this.person.currency } as const;
    if (byBackend) this.addFromBackend(id, paidAt, goal);
    else this.add(device, paidAt, goal);
  }

  private add(device: Device, time: number, fields: Fields): void {
    const at = Math.floor(time);
    if (at >= this.today.cutoff) return;
    const events = this.ofDevices.get(device) ?? [];
    events.push({
      id: eventId(this.random, at, device.index, FIRST_SERIAL + events.length),
      at: timestamp(at),
      ...fields,
    });
    this.ofDevices.set(device, events);
  }

  private addFromBackend(id: string, at: number, fields: Fields): void {
    if (at < this.today.cutoff)
      this.ofBackend.push({ id, at: timestamp(Math.floor(at)), ...fields, userId: this.person.userId });
  }

  /** Early enough for what follows to happen on the same day. */
  private someTime(): number {
    const { start, length } = this.today;
    return Math.min(someTimeOf(this.today, this.random), start + length - 10 * MINUTE);
  }
}
