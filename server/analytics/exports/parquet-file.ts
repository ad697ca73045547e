import { setImmediate as nextTurn } from 'node:timers/promises';
import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import {
  type Column,
  countOf,
  type EventRow,
  type LabelColumns,
  oncePerLabelSet,
  type Pages,
  secondsOf,
  valueOf,
} from './columns';

// A row group is held in memory until it is written, and a note on each is kept for the footer.
const EVENTS_A_GROUP = 50_000;
const JSON_LENGTH_A_GROUP = 8_000_000;

type Type = Omit<SchemaElement, 'name'>;
type Cell = string | number | boolean | null;
type LabelCells = Record<keyof LabelColumns, Cell> & { jsonLength: number };

interface Row {
  event: EventRow;
  labels: LabelCells;
  device: LabelCells;
}

const TEXT: Type = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
const JSON_TEXT: Type = { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } };
const BOOLEAN: Type = { type: 'BOOLEAN' };
const TIME: Type = {
  type: 'INT64',
  converted_type: 'TIMESTAMP_MILLIS',
  logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
};

const COLUMNS: Record<Column, [Type, (row: Row) => Cell]> = {
  id: [TEXT, ({ event }) => event.id],
  type: [TEXT, ({ event }) => event.type],
  at: [TIME, ({ event }) => event.at],
  deviceId: [TEXT, ({ event }) => event.deviceId],
  kind: [TEXT, ({ labels }) => labels.kind],
  surface: [TEXT, ({ labels }) => labels.surface],
  family: [TEXT, ({ labels }) => labels.family],
  region: [TEXT, ({ labels }) => labels.region],
  config: [JSON_TEXT, ({ labels }) => labels.config],
  variant: [TEXT, ({ labels }) => labels.variant],
  link: [TEXT, ({ labels }) => labels.link],
  signature: [TEXT, ({ labels }) => labels.signature],
  activityId: [TEXT, ({ event }) => event.activityId],
  widgetId: [TEXT, ({ event }) => event.widgetId],
  state: [TEXT, ({ labels }) => labels.state],
  name: [TEXT, ({ labels }) => labels.name],
  success: [BOOLEAN, ({ labels }) => labels.success],
  value: [{ type: 'DOUBLE' }, ({ event }) => valueOf(event)],
  widgets: [JSON_TEXT, ({ labels }) => labels.widgets],
  controls: [JSON_TEXT, ({ labels }) => labels.controls],
  platform: [TEXT, ({ device }) => device.platform],
  osVersion: [TEXT, ({ device }) => device.osVersion],
  appVersion: [TEXT, ({ device }) => device.appVersion],
  country: [TEXT, ({ device }) => device.country],
  debug: [BOOLEAN, ({ event }) => event.debug],
  count: [{ type: 'INT32' }, ({ event }) => countOf(event)],
  seconds: [{ type: 'DOUBLE' }, ({ event }) => secondsOf(event)],
  destination: [TEXT, ({ event }) => event.destination],
};

/** The footer comes last and by itself, and no reader takes a file that lacks it. */
export async function* parquetFile(columns: readonly Column[], pages: Pages): AsyncGenerator<Uint8Array> {
  const bytes = new ByteWriter();
  const schema: SchemaElement[] = [
    { name: 'event', num_children: columns.length },
    ...columns.map((name): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...COLUMNS[name][0] })),
  ];
  // JSON is written as text and declared in the footer, or the writer would serialize it a second time.
  const asText = schema.map((column) => (column.converted_type === 'JSON' ? { ...column, ...TEXT } : column));
  const file = new ParquetWriter({ writer: bytes, schema: asText });
  const takeBytes = (): Uint8Array => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };
  for await (const rows of rowGroups(pages)) {
    if (rows.length > 0) await writeRowGroup(file, columns, rows);
    yield takeBytes();
  }
  file.schema = schema;
  await file.finish();
  yield takeBytes();
}

/** An empty group follows each page, so that a reader who has left is noticed even if few events match. */
async function* rowGroups(pages: Pages): AsyncGenerator<Row[]> {
  const cellsOf = oncePerLabelSet(labelCells);
  let rows: Row[] = [];
  let jsonLength = 0;
  for await (const page of pages) {
    for (const event of page) {
      const labels = cellsOf(event.labels);
      rows.push({ event, labels, device: cellsOf(event.deviceLabels) });
      jsonLength += labels.jsonLength;
      if (rows.length < EVENTS_A_GROUP && jsonLength < JSON_LENGTH_A_GROUP) continue;
      yield rows;
      [rows, jsonLength] = [[], 0];
    }
    yield [];
  }
  if (rows.length > 0) yield rows;
}

function labelCells(columns: LabelColumns): LabelCells {
  const config = columns.config && JSON.stringify(columns.config);
  const widgets = columns.widgets && JSON.stringify(columns.widgets);
  const controls = columns.controls && JSON.stringify(columns.controls);
  const jsonLength = (config?.length ?? 0) + (widgets?.length ?? 0) + (controls?.length ?? 0);
  return { ...columns, config, widgets, controls, jsonLength };
}

/**
 * Writes one column at a time, so that requests are served in between. The writer takes each for a row group of its
 * own, so their notes are then joined into one.
 */
async function writeRowGroup(file: ParquetWriter, columns: readonly Column[], rows: Row[]): Promise<void> {
  const [rowsBefore, start] = [file.num_rows, file.writer.offset];
  for (const name of columns) {
    const data = rows.map(COLUMNS[name][1]);
    await file.write({
      columnData: [{ name, data, offsetIndex: false, statistics: name === 'at' }],
      rowGroupSize: rows.length,
    });
    await nextTurn();
  }
  const parts = file.row_groups.splice(-columns.length);
  file.row_groups.push({
    columns: parts.flatMap((part) => part.columns),
    num_rows: BigInt(rows.length),
    total_byte_size: parts.reduce((sum, part) => sum + part.total_byte_size, 0n),
    total_compressed_size: BigInt(file.writer.offset - start),
  });
  file.num_rows = rowsBefore + BigInt(rows.length);
}
