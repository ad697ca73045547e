import type { App } from '@/server/model/app';
import { EVENT_TYPES } from '@/server/model/event';
import type { Filter, Label } from '@/server/model/labels/filter';
import { cleanText, LabelProblem } from '@/server/model/labels/text';
import { Zone } from '@/server/platform/time/zone';
import {
  readExportRange,
  readingField,
  readSelection,
  readSingle,
  type Selection,
} from '../reports/selection';
import { readCursor } from './cursor';

export interface ExportQuery extends Selection {
  /** On what is no label. */
  exactFilters: Filter[];
  /** The first epoch to give. */
  cursor: number;
}

function readType(text: string): Label {
  const type = EVENT_TYPES.find((each) => each === text.trim().toLowerCase());
  if (!type) throw new LabelProblem(`must be one of ${EVENT_TYPES.join(', ')}`);
  return type;
}

const readId = (text: string): Label => cleanText(text) ?? null;

const EXACT_FILTERS = { type: readType, deviceId: readId, userId: readId };

/** `others` are the parameters that the caller reads. */
export function readExportQuery(app: App, params: URLSearchParams, others: string[]): ExportQuery {
  const range = readExportRange(params, Zone.named(app.timezone).today());
  return {
    ...readSelection(params, range, [...others, 'after', ...Object.keys(EXACT_FILTERS)]),
    exactFilters: Object.entries(EXACT_FILTERS)
      .filter(([dimension]) => params.has(dimension))
      .map(([dimension, read]) => ({
        dimension,
        anyOf: readingField(dimension, () => params.getAll(dimension).map(read)),
      })),
    cursor: params.has('after') ? readCursor(app.id, readSingle(params, 'after')) : 0,
  };
}
