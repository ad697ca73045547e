// The insights that follow one device's events in order.
import { HOUR } from './calendar';
import type { Event } from './events';

type IsCounted = (event: Event) => boolean;

/** The arm that a device saw first, and whether a success came after that. Takes the events in the range. */
export function exposureOf(events: Event[], kind: string, isSuccess: IsCounted) {
  const first = events.findIndex(
    ({ type, labels }) => type === 'refresh' && labels.kind === kind && labels.variant,
  );
  return first < 0
    ? []
    : [{ variant: events[first].labels.variant, converted: events.slice(first).some(isSuccess) }];
}

/** Each goal with the last counted tap before it, if that is recent enough. */
export function creditsOf(events: Event[], isCounted: IsCounted, hours: number) {
  return events.flatMap((goal, index) => {
    const tap = goal.type === 'goal' && events.slice(0, index).findLast(isCounted);
    return tap && goal.at - tap.at <= hours * HOUR ? [{ goal, tap }] : [];
  });
}
