// A deletion as its form holds it. What the address gets wrong stays in it for the server to refuse, since dropping a
// filter would delete more than was meant.
import { formatDay, parseDay } from '@/server/platform/time/days';

export interface FilterRow {
  label: string;
  /** Empty for events without the label. */
  value: string;
}

export interface Draft {
  from: string;
  to: string;
  /** Empty for every type. */
  type: string;
  debug: boolean;
  filters: FilterRow[];
}

const OWN_PARAMETERS = ['from', 'to', 'type', 'debug'];

export function readDraft(params: URLSearchParams): Draft {
  const dateIn = (name: string): string => {
    const day = parseDay(params.get(name)?.trim() ?? '');
    return day === undefined ? '' : formatDay(day);
  };
  const choiceIn = (name: string): string => params.get(name)?.trim().toLowerCase() ?? '';
  return {
    from: dateIn('from'),
    to: dateIn('to'),
    type: choiceIn('type'),
    debug: !['', 'false'].includes(choiceIn('debug')),
    filters: [...params].flatMap(([label, value]) =>
      OWN_PARAMETERS.includes(label) ? [] : { label, value },
    ),
  };
}

/** Rows with one label mean any of their values. */
export function valuesByLabel(rows: FilterRow[]): [label: string, values: string[]][] {
  const values = new Map<string, string[]>();
  for (const { label, value } of rows) values.set(label.trim(), [...(values.get(label.trim()) ?? []), value]);
  return [...values];
}

export function bodyOf({ type, filters, ...rest }: Draft): object {
  return { ...rest, type: type || undefined, filters: Object.fromEntries(valuesByLabel(filters)) };
}
