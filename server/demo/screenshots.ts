// Drawings that stand in for screenshots of the simulated widgets, with their regions placed on them.
import { encode } from 'fast-png';
import type { Db } from '@/db/connect';
import { saveTapMapImage } from '@/server/accounts/apps/tap-map-images';
import { type PlacedRegion, saveTapMap } from '@/server/accounts/apps/tap-maps';
import { regionsOf, WIDGET_KINDS } from './catalogue';

type Color = [red: number, green: number, blue: number];
type Box = Omit<PlacedRegion, 'region'>;

/** In pixels, at two for each point. */
const SIZES = { systemSmall: [316, 316], systemMedium: [676, 316], systemLarge: [676, 708] } as const;
/** Dark and dull, so that the map's tint stands out. */
const BACKGROUND: Color = [34, 40, 56];
const CHARTS = ['body', 'hourly', 'map', 'chart', 'timeline'];
const MARGIN = 22;

export async function drawScreenshots(db: Db, appId: number): Promise<void> {
  for (const widget of WIDGET_KINDS) {
    for (const family of ['systemSmall', 'systemMedium', 'systemLarge'] as const) {
      if (!widget.families.items.includes(family)) continue;
      const regions = stack(regionsOf(widget, family).items);
      const [width, height] = SIZES[family];
      const canvas = new Canvas(width, height, BACKGROUND);
      for (const place of regions) drawRegion(canvas, place);
      await saveTapMap(db, appId, { kind: widget.kind, family, regions });
      await saveTapMapImage(db, appId, { kind: widget.kind, family, image: canvas.toPng() });
    }
  }
}

/** From top to bottom, with twice the room for a chart. */
function stack(regions: string[]): PlacedRegion[] {
  const weightOf = (region: string): number => (CHARTS.includes(region) ? 2 : 1);
  const total = regions.reduce((sum, region) => sum + weightOf(region), 0);
  let used = 0;
  return regions.map((region) => {
    const place = { region, x: 0, y: used / total, width: 1, height: weightOf(region) / total };
    used += weightOf(region);
    return place;
  });
}

function drawRegion(canvas: Canvas, { region, y, height }: PlacedRegion): void {
  const [top, room, width] = [y * canvas.height, height * canvas.height, canvas.width - 2 * MARGIN];
  if (CHARTS.includes(region)) {
    const step = width / Math.round(width / 44);
    for (let x = 0; x < width - 1; x += step) {
      const bar = (room - 2 * MARGIN) * (0.6 + 0.4 * Math.sin(x / 90 + 1));
      canvas.lighten({ x: MARGIN + x + 6, y: top + room - MARGIN - bar, width: step - 12, height: bar }, 0.6);
    }
    return;
  }
  const middle = top + room / 2;
  canvas.lighten({ x: MARGIN, y: middle - 20, width: 40, height: 40 }, 0.9);
  canvas.lighten({ x: MARGIN + 56, y: middle - 18, width: 110 + 12 * region.length, height: 14 }, 0.9);
  canvas.lighten({ x: MARGIN + 56, y: middle + 6, width: 96, height: 12 }, 0.45);
}

class Canvas {
  private readonly pixels: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
    background: Color,
  ) {
    this.pixels = Buffer.alloc(3 * width * height, Uint8Array.from(background));
  }

  /** Lays white over a box with round ends. */
  lighten({ x, y, width, height }: Box, opacity: number): void {
    const radius = Math.min(width, height) / 2;
    const outside = (at: number, start: number, length: number): number =>
      Math.max(0, start + radius - at, at - (start + length - radius));
    for (let row = Math.floor(y); row < y + height; row++) {
      for (let column = Math.floor(x); column < x + width; column++) {
        const distance = Math.hypot(outside(column + 0.5, x, width), outside(row + 0.5, y, height));
        const share = opacity * Math.max(0, Math.min(1, radius - distance + 0.5));
        const first = 3 * (row * this.width + column);
        for (let channel = first; channel < first + 3; channel++)
          this.pixels[channel] = 255 * share + (this.pixels[channel] ?? 0) * (1 - share);
      }
    }
  }

  /** As base64. */
  toPng(): string {
    const { width, height, pixels: data } = this;
    return Buffer.from(encode({ width, height, data, channels: 3 })).toString('base64');
  }
}
