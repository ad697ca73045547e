import { type DOMAttributes, useState } from 'react';
import type { MouseHandlerDataParam } from 'recharts';

const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

interface ActiveBucket {
  active: number | undefined;
  /** For the chart's pointer events. */
  followPointer: (state: MouseHandlerDataParam) => void;
  /** For the focusable element around the chart. */
  handlers: DOMAttributes<HTMLElement>;
}

/** The bucket that is being read. Recharts' own keyboard layer has no Home or End, and starts at the oldest bucket. */
export function useActiveBucket(count: number): ActiveBucket {
  const [index, setIndex] = useState<number>();
  const last = count - 1;
  const active = index !== undefined && index <= last ? index : undefined;
  return {
    active,
    followPointer({ activeIndex }) {
      if (activeIndex != null) setIndex(Number(activeIndex));
    },
    handlers: {
      onPointerLeave: ({ pointerType }) => pointerType === 'mouse' && setIndex(undefined),
      onFocus: () => setIndex(active ?? last),
      onBlur: () => setIndex(undefined),
      onKeyDown(event) {
        const step = KEY_STEPS[event.key];
        if (!step) return;
        event.preventDefault();
        setIndex(Math.max(0, Math.min(last, (active ?? last) + step)));
      },
    },
  };
}
