import { type Cells, decodeCells, encodeCells, type EncodedCells } from './cells';
import { type Bitmap, withBitmaps } from './device-set';
import { mergeCells } from './merge-cells';
import { packFacts, unpackFacts } from './packed-facts';
import { type Grain, streamOf } from './streams';

/** Adds tables up into one segment of this grain. Undefined if they cancel. */
export function encodeGrain(
  tables: Cells[],
  { stream, facets, form }: Grain,
  erased?: Bitmap,
): EncodedCells | undefined {
  if (form === 'packed') return packFacts(tables, facets);
  const cells = withBitmaps(() => mergeCells(tables, streamOf(stream), facets, { erased }));
  return cells.size > 0 ? encodeCells(cells) : undefined;
}

export function decodeGrain(encoded: EncodedCells, { facets, form }: Grain): Cells {
  return form === 'packed' ? unpackFacts(encoded, facets) : decodeCells(encoded);
}
