import { required } from '@/server/platform/required';
import { ORDER_RATES, PLACEMENTS, PROMPT_TEST, PROMPTED_KIND, REPORTING } from './catalogue';
import { chooseWidget, type Device, deviceOf, usableOn, type Widget } from './device';
import { Random } from './random';
import type { World } from './world';

const STREAMS = { test: -2, orders: -3, life: -4 };
/** A user's days use the streams from this one down. */
export const FIRST_DAY_STREAM = -5;

/** How many devices each user in a run of twenty devices has. A 0 is a device of the user before. */
const DEVICE_COUNTS = [1, 1, 1, 1, 1, 2, 0, 1, 1, 1, 1, 2, 0, 1, 1, 1, 1, 3, 0, 0];
const EURO_COUNTRIES = 'DE FR NL ES IT AT BE IE FI PT GR EE LV LT SK SI HR LU'.split(' ');
const REFUNDED = 0.03;

/** The day on which a user enters the test. */
export interface Entry {
  day: number;
  device: Device;
  /** Only in the arm that is offered a widget. */
  prompt?: { name: string; kind: string; accepted: boolean };
  /** The one that they add for that reason. It is also among the device's. */
  widget?: Widget;
}

export interface Order {
  id: string;
  day: number;
  device: Device;
  /** The widget whose tap led to it, which need not be its cause. */
  widget: Widget | undefined;
  value: number;
  byBackend: boolean;
  refundDay: number | undefined;
}

/** A user's whole life. Like a device's, it is worked out from the seed whenever it is needed. */
export interface Person {
  /** That of their first device in the fleet. */
  index: number;
  /** Undefined for one who never signs in. */
  userId: string | undefined;
  /** In the order of their arrival. */
  devices: Device[];
  /** The first day on Plus. */
  plusFrom: number;
  currency: string;
  entry: Entry | undefined;
  orders: Order[];
}

export function isFirstDevice(index: number): boolean {
  return DEVICE_COUNTS[index % DEVICE_COUNTS.length] !== 0;
}

export function personOf(world: World, index: number): Person {
  const random = new Random(world.seed, index, STREAMS.life);
  const count = Math.min(DEVICE_COUNTS[index % DEVICE_COUNTS.length] ?? 1, world.devices - index);
  const devices = Array.from({ length: count }, (_, offset) => deviceOf(world, index + offset));
  devices.sort((a, b) => a.from - b.from);
  const first = required(devices[0], 'a device');
  const signsIn = count > 1 || random.chance(0.85);
  const entry = enter(world, first, devices, new Random(world.seed, index, STREAMS.test));

  let plusFrom = signsIn && random.chance(0.45) ? -1 : Infinity;
  if (signsIn && plusFrom > 0 && random.chance(0.12)) {
    // Never while the test follows them, so that its free users truly gain nothing.
    plusFrom = (entry ? entry.day + PROMPT_TEST.days : first.from) + 1 + random.below(world.days);
    if (plusFrom >= first.until) plusFrom = Infinity;
  }
  const person = {
    index,
    userId: signsIn ? `user-${10_000 + index}` : undefined,
    devices,
    plusFrom,
    currency: first.country === 'JP' ? 'JPY' : EURO_COUNTRIES.includes(first.country) ? 'EUR' : 'USD',
    entry,
  };
  return { ...person, orders: ordersOf(world, person, new Random(world.seed, index, STREAMS.orders)) };
}

/** Only those without a widget enter. */
function enter(world: World, device: Device, devices: Device[], random: Random): Entry | undefined {
  // The test reaches old users bit by bit, and new ones soon.
  const day =
    device.from + 1 + Math.floor(device.from === 0 ? random.between(0, 0.6 * world.days) : random.wait(6));
  const hasWidgetBy = (last: number): boolean =>
    devices.some(({ widgets }) => widgets.some(({ from, until }) => from <= last && until > day));
  if (day + 1 >= device.until || hasWidgetBy(day)) return undefined;
  if (random.chance(0.5)) return { day, device };

  const { items } = world.offered;
  const kind = items.find((each) => each.kind === PROMPTED_KIND) ?? required(items[0], 'a kind');
  const { name, accepted } = PLACEMENTS.pick(random);
  const prompt = { name, kind: kind.kind, accepted: random.chance(accepted) };
  // Whoever would have added one anyway does so in their own time, so the prompt acts only through those it persuades.
  if (!prompt.accepted || hasWidgetBy(day + PROMPT_TEST.days) || random.chance(0.08))
    return { day, device, prompt };
  // They leave the app to add it, and the app notices the next day.
  const span = { from: day + 1, until: day + PROMPT_TEST.days + 1 + Math.ceil(random.wait(40)) };
  const widget = { ...chooseWidget(world, device, kind, random), ...span };
  device.widgets.push(widget);
  return { day, device, prompt, widget };
}

function ordersOf(world: World, person: Omit<Person, 'orders'>, random: Random): Order[] {
  const { index, userId, devices, plusFrom, currency } = person;
  // Keen users order more, and also add more widgets by themselves.
  const appetite = required(devices[0], 'a device').keenness ** 0.4;
  const rate = { ...REPORTING.rates, [REPORTING.currency]: 1 }[currency] ?? 1;
  const orders: Order[] = [];
  // Occasions come at the highest rate that the user could have, and those above the day's own rate pass unused.
  const highest = ORDER_RATES.plus * appetite + ORDER_RATES.widget;
  for (let time = random.wait(1 / highest); time < world.days; time += random.wait(1 / highest)) {
    const day = Math.floor(time);
    const present = devices.filter(({ from, until }) => from <= day && day < until);
    const device = present.find(({ widgets }) => usableOn(widgets, day).length > 0) ?? present[0];
    const [widget] = usableOn(device?.widgets ?? [], day);
    const isPlus = day >= plusFrom;
    const usual = ORDER_RATES[isPlus ? 'plus' : 'free'] * appetite;
    const point = random.between(0, highest);
    if (!device || point >= usual + (isPlus && widget ? ORDER_RATES.widget : 0)) continue;
    // Mostly a ticket, and now and then a whole journey.
    const price = random.around(random.chance(0.04) ? 120 : 14, 0.7) / rate;
    orders.push({
      id: `order-${index}-${orders.length + 1}`,
      day,
      device,
      widget: point >= usual || random.chance(0.4) ? widget : undefined,
      value: currency === 'JPY' ? Math.ceil(price) : Math.ceil(100 * price) / 100,
      byBackend: userId !== undefined && random.chance(0.3),
      refundDay: userId !== undefined && random.chance(REFUNDED) ? day + 1 + random.below(4) : undefined,
    });
  }
  return orders;
}

/** The days on which the user's devices or the backend have something to say of them. */
export function daysOfNews({ userId, devices, plusFrom, entry, orders }: Person): Set<number> {
  return new Set([
    ...(userId === undefined ? [] : [...devices.map(({ from }) => from), plusFrom]),
    ...(entry ? [entry.day] : []),
    ...orders.flatMap(({ day, refundDay }) => [day, refundDay ?? day]),
  ]);
}
