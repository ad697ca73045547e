// Hermes has no Buffer or TextDecoder, so bytes are kept in a string, one to a character.

const BASE64URL = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const SURROGATES = /[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]/g;

export const digits = (value: number, radix: number, width: number): string =>
  value.toString(radix).padStart(width, '0');

/** `encodeURIComponent`, which alone would throw on text cut in the middle of an emoji. */
export const percentEncode = (text: string): string =>
  encodeURIComponent(text.replace(SURROGATES, (found) => (found.length === 2 ? found : '\ufffd')));

const percentDecode = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

export const toUtf8 = (text: string): string => percentDecode(percentEncode(text));

/** Throws if the bytes are not UTF-8. */
export const fromUtf8 = (bytes: string): string =>
  decodeURIComponent(bytes.replace(/[^]/g, (byte) => `%${digits(byte.charCodeAt(0), 16, 2)}`));

/** The bytes under any depth of percent-escapes. */
export function decodeFully(text: string): string {
  let bytes = toUtf8(text);
  while (/%[\da-f]{2}/i.test(bytes)) bytes = percentDecode(bytes);
  return bytes;
}

export function toBase64Url(text: string): string {
  const bits = toUtf8(text).replace(/[^]/g, (byte) => digits(byte.charCodeAt(0), 2, 8));
  return bits.replace(/.{1,6}/g, (six) => BASE64URL.charAt(parseInt(six.padEnd(6, '0'), 2)));
}

export function fromBase64Url(encoded: string): string {
  const bits = encoded.replace(/[\w-]/g, (letter) => digits(BASE64URL.indexOf(letter), 2, 6));
  const bytes = bits.match(/[01]{8}/g) ?? [];
  return fromUtf8(bytes.map((eight) => String.fromCharCode(parseInt(eight, 2))).join(''));
}
