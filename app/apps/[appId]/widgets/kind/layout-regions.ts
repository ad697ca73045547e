import type { PlacedRegion } from '@/server/accounts/apps/tap-maps';

export interface Shape {
  /** In points, or on Android in dp. */
  width: number;
  height: number;
  radius: number;
}

/** As on a 393-point iPhone, and the largest as on an 820-point iPad. Android's are typical of their class. */
const SHAPES = new Map<string | null, Shape>([
  ['systemSmall', { width: 158, height: 158, radius: 22 }],
  ['systemMedium', { width: 338, height: 158, radius: 22 }],
  ['systemLarge', { width: 338, height: 354, radius: 22 }],
  ['systemExtraLarge', { width: 715, height: 342, radius: 22 }],
  ['systemExtraLargePortrait', { width: 342, height: 715, radius: 22 }],
  ['accessoryCircular', { width: 72, height: 72, radius: 36 }],
  ['accessoryRectangular', { width: 160, height: 72, radius: 12 }],
  ['accessoryInline', { width: 234, height: 26, radius: 13 }],
  ['accessoryCorner', { width: 64, height: 64, radius: 32 }],
  ['androidTiny', { width: 130, height: 102, radius: 16 }],
  ['androidStrip', { width: 276, height: 102, radius: 16 }],
  ['androidSmall', { width: 130, height: 220, radius: 16 }],
  ['androidMedium', { width: 276, height: 220, radius: 16 }],
  ['androidTall', { width: 130, height: 338, radius: 16 }],
  ['androidLarge', { width: 276, height: 338, radius: 16 }],
]);

export const ANY_SHAPE: Shape = { width: 338, height: 240, radius: 22 };

/** A screenshot gives its own proportions. */
export function shapeOf(family: string | null, image?: Omit<Shape, 'radius'> | null): Shape {
  const shape = SHAPES.get(family) ?? ANY_SHAPE;
  return image ? { ...shape, height: (shape.width * image.height) / image.width } : shape;
}

/** Regions move and grow by one such part of the widget. */
export const STEP = 1 / 24;

const MIN_ROW_POINTS = 30;
const byName = new Intl.Collator('en', { numeric: true }).compare;
const rankOf = (region: string): number =>
  /^(header|title|top)/i.test(region) ? -1 : /^(footer|bottom)/i.test(region) ? 1 : 0;

/** Keeps what the team placed, and gives each other region its cell of a grid, in reading order. */
export function layOut(regions: string[], shape: Shape, placed: PlacedRegion[]): PlacedRegion[] {
  const sorted = regions.toSorted((a, b) => rankOf(a) - rankOf(b) || byName(a, b));
  const columns = Math.ceil(sorted.length / Math.max(1, Math.floor(shape.height / MIN_ROW_POINTS)));
  const rows = Math.ceil(sorted.length / columns);
  return sorted.map((region, index) => {
    const row = Math.floor(index / columns);
    const inRow = Math.min(columns, sorted.length - row * columns);
    const cell = { region, x: (index % columns) / inRow, y: row / rows, width: 1 / inRow, height: 1 / rows };
    return placed.find((each) => each.region === region) ?? cell;
  });
}

const within = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, Math.round(value / STEP) * STEP));

export function moved(place: PlacedRegion, dx: number, dy: number): PlacedRegion {
  return {
    ...place,
    x: within(place.x + dx, 0, 1 - place.width),
    y: within(place.y + dy, 0, 1 - place.height),
  };
}

export function resized(place: PlacedRegion, dx: number, dy: number): PlacedRegion {
  return {
    ...place,
    width: within(place.width + dx, 2 * STEP, 1 - place.x),
    height: within(place.height + dy, 2 * STEP, 1 - place.y),
  };
}
