// A field that is not understood costs no event, but the answer names it, since the sender meant something by it.
import type { z } from 'zod';
import { isObject } from '@/server/model/labels/config';
import { unknownFields } from '@/server/model/unknown-fields';
import {
  backendBatchSchema,
  backendEventSchema,
  type Batch,
  batchSchema,
  entrySchema,
  eventSchema,
} from './schema';

const MAX_NAMES = 20;
const MAX_NAME_LENGTH = 100;

const namesIn = ({ shape }: z.ZodObject): string[] => Object.keys(shape);

const byType = ({ options }: typeof eventSchema | typeof backendEventSchema): Map<unknown, string[]> =>
  new Map(options.map((option) => [option.shape.type.value, namesIn(option)]));

const FROM_DEVICE = { body: namesIn(batchSchema), events: byType(eventSchema) };
const FROM_BACKEND = { body: namesIn(backendBatchSchema), events: byType(backendEventSchema) };
const [DEVICE, ENTRY] = [namesIn(batchSchema.shape.device), namesIn(entrySchema)];

/** `batch` is what was read of `body`. */
export function ignoredFields(body: unknown, { device, events }: Batch): string[] {
  const known = device ? FROM_DEVICE : FROM_BACKEND;
  const ignored = new Set<string>();
  const note = (given: unknown, names: string[]): void => {
    for (const name of unknownFields(given, names))
      if (ignored.size < MAX_NAMES) ignored.add(name.slice(0, MAX_NAME_LENGTH).toWellFormed());
  };

  note(body, known.body);
  if (device && isObject(body) && isObject(body.device)) {
    note(body.device, DEVICE);
    if (body.device.locale && !device.locale) note({ locale: true }, []);
  }
  for (const event of events) {
    const names = isObject(event) && known.events.get(event.type);
    if (!names) continue;
    note(event, names);
    if (event.type !== 'snapshot') continue;
    for (const list of [event.widgets, event.controls])
      if (Array.isArray(list)) for (const entry of list) note(entry, ENTRY);
  }
  return [...ignored];
}
