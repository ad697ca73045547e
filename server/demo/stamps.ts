import { DAY, formatDay, HOUR, MINUTE } from '@/server/platform/time/days';
import type { Random } from './random';

const BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

const hex16 = (value: number): string => `${BYTES[(value >>> 8) & 0xff]}${BYTES[value & 0xff]}`;
const hex32 = (value: number): string => hex16(value >>> 16) + hex16(value);

/** Shaped like a random UUID. It ends in the device's number, so no two in a fleet are the same. */
export function installId(random: Random, device: number): string {
  const bits = random.uint32();
  const middle = `${hex16(0x4000 | (bits & 0xfff))}-${hex16(0x8000 | (bits >>> 18))}`;
  return `${hex32(random.uint32())}-${hex16(random.uint32())}-${middle}-${hex16(random.uint32())}${hex32(device)}`;
}

/** A version 7 UUID, which sorts by time. The device's number and a serial keep it unique. */
export function eventId(random: Random, at: number, device: number, serial: number): string {
  const bits = random.uint32();
  const middle = `${hex16(0x7000 | (bits & 0xfff))}-${hex16(0x8000 | (bits >>> 18))}`;
  return `${hex32(Math.floor(at / 0x10000))}-${hex16(at % 0x10000)}-${middle}-${hex16(serial)}${hex32(device)}`;
}

const dates = new Map<number, string>();
const padded = (value: number, length: number): string => String(Math.floor(value)).padStart(length, '0');

/** What `toISOString` gives, which is slow enough to show in a profile of the generator. */
export function timestamp(at: number): string {
  const [day, time] = [Math.floor(at / DAY), at % DAY];
  if (!dates.has(day)) dates.set(day, formatDay(day));
  const clock = `${padded(time / HOUR, 2)}:${padded((time % HOUR) / MINUTE, 2)}:${padded((time % MINUTE) / 1000, 2)}`;
  return `${dates.get(day)}T${clock}.${padded(time % 1000, 3)}Z`;
}
