import clsx from 'clsx';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef } from 'react';
import { metricColor } from '@/components/charts/colors';
import { formatValue } from '@/components/format';
import { filterBy } from '@/components/report/view';
import type { PlacedRegion } from '@/server/accounts/apps/tap-maps';
import { moved, resized, type Shape, STEP } from './layout-regions';

/** The room there is for the drawing, and how far a small widget is enlarged. */
const MAX_HEIGHT = 288;
const MAX_SCALE = 1.6;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface TapMapProps {
  shape: Shape;
  /** The URL of a screenshot to draw on. */
  image?: string;
  places: PlacedRegion[];
  shares: Map<string, number>;
  /** Given while the regions are being placed. */
  onPlace?: (place: PlacedRegion) => void;
}

export function TapMap({ shape, image, places, shares, onPlace }: TapMapProps): ReactNode {
  const drag = useRef<{ place: PlacedRegion; x: number; y: number; resizing: boolean }>(undefined);
  const scale = Math.min(MAX_SCALE, MAX_HEIGHT / shape.height);
  const largest = Math.max(...shares.values());

  function grab(event: PointerEvent<HTMLElement>, place: PlacedRegion): void {
    const resizing = event.target instanceof HTMLElement && 'handle' in event.target.dataset;
    drag.current = { place, x: event.clientX, y: event.clientY, resizing };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function follow(event: PointerEvent<HTMLElement>): void {
    if (!drag.current) return;
    const { place, x, y, resizing } = drag.current;
    const { width, height } = event.currentTarget.getBoundingClientRect();
    onPlace?.((resizing ? resized : moved)(place, (event.clientX - x) / width, (event.clientY - y) / height));
  }

  function nudge(event: KeyboardEvent, place: PlacedRegion): void {
    const arrow = ARROWS[event.key];
    if (!arrow || !onPlace) return;
    event.preventDefault();
    onPlace((event.shiftKey ? resized : moved)(place, arrow[0] * STEP, arrow[1] * STEP));
  }

  return (
    <div
      role="group"
      aria-label="The widget's regions"
      className="max-w-full overflow-hidden border border-edge bg-card bg-size-[100%_100%] shadow-sm"
      style={{
        width: shape.width * scale,
        aspectRatio: shape.width / shape.height,
        borderRadius: shape.radius * scale,
        backgroundImage: image && `url(${image})`,
      }}
    >
      <div
        className={clsx('relative size-full', onPlace && 'touch-none')}
        onPointerMove={follow}
        onLostPointerCapture={() => (drag.current = undefined)}
      >
        {places.map((place) => {
          const { region, x, y, width, height } = place;
          const share = shares.get(region) ?? 0;
          return (
            <button
              key={region}
              title={onPlace ? region : `Filter by ${region}`}
              onClick={() => !onPlace && filterBy('region', region)}
              onPointerDown={(event) => onPlace && grab(event, place)}
              onKeyDown={(event) => nudge(event, place)}
              className={clsx(
                'absolute flex items-center overflow-hidden border border-card px-2 text-xs -outline-offset-4',
                image ? 'justify-end' : 'justify-center',
                onPlace && 'cursor-move!',
              )}
              style={{
                ...{
                  left: `${100 * x}%`,
                  top: `${100 * y}%`,
                  width: `${100 * width}%`,
                  height: `${100 * height}%`,
                },
                background: `color-mix(in srgb, ${metricColor('taps')} ${6 + (46 * share) / largest}%, ${image ? 'transparent' : 'var(--card)'})`,
              }}
            >
              <span className={clsx('flex min-w-0 gap-1.5', image && 'rounded-md bg-card px-1.5 py-0.5')}>
                <bdi className="truncate">{region}</bdi>{' '}
                <b className="font-semibold">{formatValue(share, 'rate')}</b>
              </span>
              {onPlace && (
                <span
                  data-handle
                  className="absolute right-1 bottom-1 size-4 cursor-nwse-resize border-r-2 border-b-2 border-ink"
                />
              )}
            </button>
          );
        })}
      </div>
    </div>
  );
}
