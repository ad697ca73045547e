import { digits, toUtf8 } from './bytes';

let count = 0;

/**
 * A version 7 UUID. Without `crypto` there is only `Math.random`, whose seed two devices may share;
 * the time keeps them apart. The counter keeps the events of one millisecond in order.
 */
export function uuid(): string {
  const time = digits(Date.now(), 16, 12);
  const order = digits(count++ % 0x1000, 16, 3);
  const rest = 'xxx-xxxxxxxxxxxx'.replace(/x/g, () => Math.floor(Math.random() * 16).toString(16));
  return `${time.slice(0, 8)}-${time.slice(8)}-7${order}-8${rest}`;
}

/** 32-bit FNV-1a, then MurmurHash3's finaliser, since FNV's low bits alone would tie experiments together. */
export function hash(text: string): number {
  let value = 0x811c9dc5;
  for (const byte of toUtf8(text)) value = Math.imul(value ^ byte.charCodeAt(0), 0x01000193);
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}
