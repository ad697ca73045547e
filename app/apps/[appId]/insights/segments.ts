// A segment is the users with one value of the split. This names them, in tables and in sentences.
import { SERIES_COLORS } from '@/components/charts/colors';
import { dimensionNoun, isDimension, labelTitle } from '@/components/report/labels';
import { textColumn } from '@/components/report/report-table';
import type { Column } from '@/components/ui/table';
import type { Label } from '@/server/model/labels/filter';
import { quoted } from './words';

/** As many as can have a colour of their own. */
export const SEGMENTS_SHOWN = SERIES_COLORS.length;

export interface Segment {
  /** Tells segments apart, since two may have one title. */
  label: Label;
  title: string;
  /** Such as "users in Germany". */
  who: string;
}

/** The segment of one of an insight's rows. Without a split, it is everyone. */
export function segmentOf(by: string | undefined, row: object, noun = 'users'): Segment {
  if (by === undefined || !isDimension(by)) return { label: null, title: `All ${noun}`, who: noun };
  const label = (row as Record<string, Label>)[by] ?? null;
  const what = splitNoun(by);
  if (label === null) return { label, title: `No ${what}`, who: `${noun} with no ${what}` };
  const title = labelTitle(by, label);
  const phrases: Record<string, string> = {
    country: `in ${title}`,
    platform: `on ${title}`,
    name: `who entered at ${quoted(title)}`,
  };
  const words = phrases[by] ?? `with ${what} ${quoted(title)}`;
  return { label, title, who: `${noun} ${words}` };
}

function splitNoun(by: string): string {
  return by === 'name' ? 'placement' : isDimension(by) ? dimensionNoun(by) : by;
}

/** The column `segment`, for rows that hold their segment's title. There is none without a split. */
export function segmentColumns(by: string | undefined): Column[] {
  return by === undefined
    ? []
    : [
        textColumn(
          'segment',
          splitNoun(by).replace(/^./, (first) => first.toUpperCase()),
        ),
      ];
}

/** Gathers rows of which a segment has several. The largest segment comes first. */
export function gather<Row extends object>(
  rows: Row[],
  segmentOfRow: (row: Row) => Segment,
  sizeOf: (row: Row) => number,
): (Segment & { rows: Row[]; size: number })[] {
  const found = new Map<Label, Segment & { rows: Row[]; size: number }>();
  for (const row of rows) {
    const segment = segmentOfRow(row);
    const own = found.get(segment.label) ?? { ...segment, rows: [], size: 0 };
    own.rows.push(row);
    own.size += sizeOf(row);
    found.set(segment.label, own);
  }
  return [...found.values()].sort((a, b) => b.size - a.size);
}
