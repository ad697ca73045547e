// Always in one locale, so that the server's HTML and the browser agree.
import type { Metric } from '@/server/analytics/reports/metrics';
import { DAY, type Day } from '@/server/platform/time/days';
import type { Range } from '@/server/platform/time/periods';

/** Money cannot be shown without its currency, which is null for an app that has set none. */
export type Unit = Exclude<Metric['unit'], 'money'> | 'ratio' | { currency: string | null };

const NO_VALUE = '–';

const whole = new Intl.NumberFormat('en');
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const percent = new Intl.NumberFormat('en', { style: 'percent', maximumFractionDigits: 1 });
const ratio = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const decimal = new Intl.NumberFormat('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });

export function formatValue(value: number | null | undefined, unit: Unit = 'count'): string {
  if (value == null) return NO_VALUE;
  if (unit === 'seconds') return formatDuration(value);
  if (typeof unit === 'object') return formatMoney(value, unit.currency);
  return { count: whole, rate: percent, ratio, amount: decimal }[unit].format(value);
}

const moneyFormats = new Map<string, Intl.NumberFormat>();

function moneyFormat(currency: string): Intl.NumberFormat {
  const format =
    moneyFormats.get(currency) ??
    new Intl.NumberFormat('en', { style: 'currency', currency, signDisplay: 'negative' });
  moneyFormats.set(currency, format);
  return format;
}

/** Without a currency it is a plain number. */
export function formatMoney(amount: number, currency: string | null): string {
  return (currency === null ? decimal : moneyFormat(currency)).format(amount);
}

export function currencyIn(unit: Unit): string | undefined {
  return typeof unit === 'object' ? (unit.currency ?? undefined) : undefined;
}

/** Short enough for an axis, which has room for a sign such as € but not for a currency's code. */
export function formatTick(value: number, unit: Unit): string {
  if (unit === 'seconds' || unit === 'rate' || unit === 'ratio') return formatValue(value, unit);
  const sign = formatMoney(0, currencyIn(unit) ?? null).replace(/[\d.]/g, '');
  return compact.format(value).replace(/(?=\d)/, () => (sign.length === 1 ? sign : ''));
}

/** The number that `formatValue` shows, so that a figure worked out from two others agrees with them. */
export function rounded(value: number, unit: Unit): number {
  if (unit === 'seconds' && value >= 3600) return 60 * Math.round(value / 60);
  const steps = unit === 'rate' ? 1000 : unit === 'seconds' && value >= 60 ? 1 : 100;
  return Math.round(value * steps) / steps;
}

function formatDuration(exact: number): string {
  const seconds = rounded(exact, 'seconds');
  const parts = { h: Math.floor(seconds / 3600), min: Math.floor(seconds / 60) % 60, s: seconds % 60 };
  const texts = Object.entries(parts).flatMap(([name, part]) =>
    part ? `${ratio.format(part)} ${name}` : [],
  );
  return texts.join(' ') || '0 s';
}

export function plural(count: number, noun: string): string {
  return `${whole.format(count)} ${noun}${count === 1 ? '' : 's'}`;
}

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const WEEKDAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');

/** Takes text that starts with a date, such as a report's bucket. */
export function formatDate(text: string, parts: { year?: boolean; weekday?: boolean } = {}): string {
  const date = new Date(text.slice(0, 10));
  return [
    parts.weekday && WEEKDAYS[date.getUTCDay()],
    date.getUTCDate(),
    MONTHS[date.getUTCMonth()],
    parts.year && date.getUTCFullYear(),
  ]
    .filter(Boolean)
    .join(' ');
}

export function formatMonth(text: string): string {
  return formatDate(text, { year: true }).replace(/^\d+ /, '');
}

export function formatRange({ from, to }: Range): string {
  const [first, last] = [from, to].map((day: Day) => new Date(day * DAY).toISOString()) as [string, string];
  const end = formatDate(last, { year: true });
  return from === to
    ? end
    : `${formatDate(first, { year: first.slice(0, 4) !== last.slice(0, 4) })} – ${end}`;
}
