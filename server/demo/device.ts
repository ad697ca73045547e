import type { Config } from '@/server/model/labels/config';
import { required } from '@/server/platform/required';
import {
  ANDROID_SIZES,
  CONTROL_KINDS,
  type ControlKind,
  EXPERIMENT,
  type Layout,
  NEW_KIND,
} from './catalogue';
import { Random, weighted } from './random';
import { installId } from './stamps';
import type { OfferedKind, World } from './world';

/** Days use the streams from 0 up, two each, and users those below this one. */
const LIFE_STREAM = -1;
const MAX_WIDGETS = 4;

const IOS_VERSIONS = weighted({ '26.2': 34, '26.1': 31, '26.0': 9, '18.7': 19, '18.6': 7 });
const ANDROID_VERSIONS = weighted({ '16': 38, '15': 37, '14': 25 });

/** From the first day up to, and not including, the last. */
export interface Span {
  from: number;
  until: number;
}

export interface Widget extends Span, Layout {
  kind: OfferedKind;
  config: Config | undefined;
  variant: string | undefined;
  widgetId: string | undefined;
  appeal: number;
}

type Control = Span & ControlKind;

/** A device's whole life. It is worked out from the seed whenever it is needed, and never kept. */
export interface Device extends Span {
  index: number;
  id: string;
  ios: boolean;
  osVersion: string;
  /** Takes Android 16 with its second quarterly update, and a launcher that tracks visibility. */
  reportsViews: boolean;
  country: string;
  /** About 1. Keen users both open the app more and add more widgets. */
  keenness: number;
  /** Days from a release to this device's update. */
  updateLag: number;
  /** The index of the oldest release it runs. */
  firstRelease: number;
  widgets: Widget[];
  controls: Control[];
}

export function deviceOf(world: World, index: number): Device {
  const random = new Random(world.seed, index, LIFE_STREAM);
  const ios = random.chance(0.86);
  const keenness = Math.min(random.around(0.8, 0.7), 4);
  // Over half were there before the first day. The rest arrive at a growing pace.
  const from = random.chance(0.58) ? 0 : Math.floor(world.days * random.between(0, 1) ** 0.8);
  const neverUpdates = random.chance(0.07);
  const lastOldRelease = world.releases.findLastIndex(({ day }) => day < 0);
  const id = installId(random, index);
  const osVersion = (ios ? IOS_VERSIONS : ANDROID_VERSIONS).pick(random);
  const device: Device = {
    index,
    id,
    ios,
    osVersion,
    reportsViews: !ios && Number(osVersion) >= 16 && random.chance(0.5),
    country: world.countryChoice.pick(random),
    keenness,
    from,
    until: from + Math.ceil(random.wait(380 * keenness)),
    updateLag: neverUpdates ? Infinity : Math.floor(random.wait(4)),
    firstRelease: neverUpdates ? random.below(lastOldRelease + 1) : lastOldRelease,
    widgets: [],
    controls: [],
  };

  for (let left = Math.min(random.count(0.95 * keenness ** 0.6), MAX_WIDGETS); left > 0; left--) {
    const widget = chooseWidget(world, device, world.offered.pick(random), random);
    if (widget.from < device.until) device.widgets.push(widget);
  }
  for (const control of ios ? CONTROL_KINDS : []) {
    if (!random.chance(0.07 * keenness)) continue;
    const added = dayOfAdding(world, device, random);
    device.controls.push({ ...control, from: added, until: added + Math.ceil(random.wait(200)) });
  }
  return device;
}

function versionOn(world: World, device: Device, day: number): string {
  const { version } = required(
    world.releases.findLast(
      (release, index) => index === device.firstRelease || release.day + device.updateLag <= day,
    ),
    'a release',
  );
  return version;
}

export type DeviceLabels = Record<'id' | 'platform' | 'osVersion' | 'appVersion' | 'country', string>;

/** What the device says of itself in a request. */
export function labelsOn(world: World, device: Device, day: number): DeviceLabels {
  const { id, ios, osVersion, country } = device;
  return {
    id,
    platform: ios ? 'ios' : 'android',
    osVersion,
    appVersion: versionOn(world, device, day),
    country,
  };
}

/** Those that are there all day, so that none is used before it is added or after it is removed. */
export function usableOn<Item extends Span>(items: Item[], day: number): Item[] {
  return items.filter(({ from, until }) => from < day && day < until);
}

/** The days on which the app first reads what is installed, or finds it changed. */
export function daysOfChange({ from, until, widgets, controls }: Device): number[] {
  return [from, ...[...widgets, ...controls].flatMap((span) => [span.from, span.until])].filter(
    (day) => day >= from && day < until,
  );
}

function dayOfAdding(world: World, device: Device, random: Random): number {
  if (device.from > 0) return device.from + Math.ceil(random.wait(9));
  return random.chance(0.5) ? -1 : 1 + random.below(world.days);
}

export function chooseWidget(world: World, device: Device, kind: OfferedKind, random: Random): Widget {
  const layout = required(kind.layouts.get(kind.families.pick(random)), 'a layout');
  const family = device.ios ? layout.family : required(ANDROID_SIZES[layout.family], 'a size class');
  // An arm belongs to the device, so two widgets on one screen agree.
  const arm = kind.inExperiment ? EXPERIMENT.arms[device.index % EXPERIMENT.arms.length] : undefined;

  let from = dayOfAdding(world, device, random);
  if (kind.kind === NEW_KIND && world.launch > device.firstRelease) {
    const updated = required(world.releases[world.launch], 'the launch').day + device.updateLag;
    from = Math.max(from, updated + Math.ceil(random.wait(7)));
  }
  const onlyTried = from >= 0 && random.chance(0.16);
  return {
    kind,
    family,
    regions: layout.regions,
    config: chooseConfig(world, device, kind, random),
    variant: arm?.variant,
    widgetId: device.ios ? undefined : String(device.widgets.length + 1),
    appeal: kind.appeal * (arm?.appeal ?? 1) * (family.startsWith('accessory') ? 0.55 : 1),
    from,
    until: from + Math.ceil(random.wait(onlyTried ? 4 : kind.keptDays)),
  };
}

function chooseConfig(world: World, device: Device, kind: OfferedKind, random: Random): Config | undefined {
  if (!kind.configKeys.includes('city')) return undefined;
  const city = world.cityChoice.pick(random);
  if (!kind.configKeys.includes('units')) return { city };
  return { city, units: device.country === 'US' ? 'fahrenheit' : 'celsius' };
}
