// NDJSON and CSV. Most of a line is labels, so their text is made once for each label set.
import { BYTE_ORDER_MARK, csvLines, quotingHeader } from '../reports/csv';
import {
  type Column,
  countOf,
  type EventRow,
  oncePerLabelSet,
  type Pages,
  secondsOf,
  valueOf,
} from './columns';

/** Short enough that making one holds up no request for long, and long enough to be worth a check of the key. */
const PIECE_BYTES = 2_000_000;
const RUN_LENGTH = 32_000;

/** Text that neither format escapes, and that no spreadsheet runs. */
const PLAIN = /^\w[\w.-]*$/;

type Cell = string | number | boolean | object | null;

interface Dialect {
  header(columns: readonly Column[]): string;
  /** What comes before the column's cell in a line. */
  before(column: Column): string;
  cell(value: Cell): string;
  /** Around text that needs no escaping. */
  quote: string;
  lineEnd: string;
  /** No event has the type `end`. In a CSV the count is not the last cell, so a cut cannot shorten it unseen. */
  lastLine(columns: readonly Column[], count: number): string;
}

const DIALECTS = {
  ndjson: {
    header: () => '',
    before: (column) => `${column === 'id' ? '{' : ','}"${column}":`,
    cell: (value) => (value === null ? 'null' : JSON.stringify(value)),
    quote: '"',
    lineEnd: '}\n',
    lastLine: (_, count) => `${JSON.stringify({ type: 'end', value: count })}\n`,
  },
  csv: {
    header: (columns) => BYTE_ORDER_MARK + quotingHeader(columns),
    before: (column) => (column === 'id' ? '' : ','),
    cell(value) {
      if (value === null) return '';
      if (typeof value === 'number' || typeof value === 'boolean') return String(value);
      const text = typeof value === 'string' ? value : JSON.stringify(value);
      return PLAIN.test(text) ? text : csvLines([[text]]).slice(0, -'\r\n'.length);
    },
    quote: '',
    lineEnd: '\r\n',
    lastLine: (columns, count) =>
      csvLines([columns.map((column) => (column === 'type' ? 'end' : column === 'value' ? count : null))]),
  },
} satisfies Record<string, Dialect>;

export async function* textFile(
  format: keyof typeof DIALECTS,
  columns: readonly Column[],
  pages: Pages,
  withEnd: boolean,
): AsyncGenerator<Uint8Array> {
  const dialect: Dialect = DIALECTS[format];
  const lineOf = lineWriter(dialect, columns.includes('debug'));
  const piece = new Piece();
  piece.add(dialect.header(columns));
  let count = 0;
  for await (const page of pages) {
    count += page.length;
    for (const event of page) {
      piece.add(lineOf(event));
      if (piece.bytes >= PIECE_BYTES) yield piece.take();
    }
    yield piece.take();
  }
  if (withEnd) yield Buffer.from(dialect.lastLine(columns, count));
}

/** Encodes text in short runs, because a long string of many small parts keeps the garbage collector busy. */
class Piece {
  bytes = 0;
  private runs: Buffer[] = [];
  private text = '';

  add(text: string): void {
    this.text += text;
    if (this.text.length >= RUN_LENGTH) this.encode();
  }

  take(): Buffer {
    this.encode();
    const whole = Buffer.concat(this.runs);
    [this.runs, this.bytes] = [[], 0];
    return whole;
  }

  private encode(): void {
    const run = Buffer.from(this.text);
    this.runs.push(run);
    this.bytes += run.length;
    this.text = '';
  }
}

/** Writes the columns in the order of `DEVICE_COLUMNS`. */
function lineWriter(dialect: Dialect, withDebug: boolean): (event: EventRow) => string {
  const { quote, lineEnd } = dialect;
  const cells = (values: Partial<Record<Column, Cell>>, then?: Column): string => {
    const parts = Object.entries(values).map(
      ([column, value]) => dialect.before(column as Column) + dialect.cell(value),
    );
    return [...parts, then ? dialect.before(then) : ''].join('');
  };
  const labelText = oncePerLabelSet((labels) => {
    const { kind, surface, family, region, config, variant, link, signature } = labels;
    const { state, name, success, widgets, controls } = labels;
    return {
      toActivityId: cells({ kind, surface, family, region, config, variant, link, signature }, 'activityId'),
      toValue: cells({ state, name, success }, 'value'),
      lists: cells({ widgets, controls }),
    };
  });
  const deviceText = oncePerLabelSet(({ platform, osVersion, appVersion, country }) =>
    cells({ platform, osVersion, appVersion, country }, withDebug ? 'debug' : 'count'),
  );
  const toId = dialect.before('id') + quote;
  const toType = quote + dialect.before('type') + quote;
  const toAt = quote + dialect.before('at') + quote;
  const toDeviceId = quote + dialect.before('deviceId');
  const [toWidgetId, toCount] = [dialect.before('widgetId'), dialect.before('count')];
  const [toSeconds, toDestination] = [dialect.before('seconds'), dialect.before('destination')];
  const timeText = timeWriter();

  return (event) => {
    const { toActivityId, toValue, lists } = labelText(event.labels);
    return (
      `${toId}${event.id}${toType}${event.type}${toAt}${timeText(event.at)}${toDeviceId}${dialect.cell(event.deviceId)}` +
      `${toActivityId}${dialect.cell(event.activityId)}${toWidgetId}${dialect.cell(event.widgetId)}` +
      `${toValue}${dialect.cell(valueOf(event))}${lists}${deviceText(event.deviceLabels)}` +
      `${withDebug ? dialect.cell(event.debug) + toCount : ''}${dialect.cell(countOf(event))}` +
      `${toSeconds}${dialect.cell(secondsOf(event))}${toDestination}${dialect.cell(event.destination)}${lineEnd}`
    );
  };
}

/** As `toISOString`, which is slow, and so is called only when the minute changes. */
function timeWriter(): (time: number) => string {
  let minute = NaN;
  let start = '';
  return (time) => {
    if (!(time >= minute && time < minute + 60_000)) {
      minute = Math.floor(time / 60_000) * 60_000;
      start = new Date(minute).toISOString().slice(0, -'00.000Z'.length);
    }
    const digits = String(100_000 + time - minute);
    return `${start}${digits.slice(1, 3)}.${digits.slice(3)}Z`;
  };
}
