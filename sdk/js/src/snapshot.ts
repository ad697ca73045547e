import { hash } from './ids';
import { DAY_MS } from './queue';
import type { State } from './store';
import type { Installed, InstalledWidget, WidgetList } from './types';

/** Voltra's kind on iOS is a prefix and then the name that it has everywhere else. */
function kindOf({ kind, widgetName, widgetType }: InstalledWidget): string {
  const name = kind?.replace(/^Voltra_Widget_/, '') || widgetName || widgetType;
  if (!name) throw new Error('An installed widget has no kind, so the list was not sent.');
  return name;
}

/** Only what Tessera counts, in an order that does not depend on the system's. */
function entriesOf(list: WidgetList | undefined): InstalledWidget[] | undefined {
  return list
    ?.flat()
    .map((entry) => ({
      kind: kindOf(entry),
      family: entry.family,
      config: entry.config,
      widgetId: entry.widgetId ?? entry.appWidgetId,
    }))
    .sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

export const listsOf = ({ widgets, controls }: Installed): Installed => ({
  widgets: entriesOf(widgets),
  controls: entriesOf(controls),
});

/** Remembers these lists, or gives undefined if this device has sent the same within a day. */
export function noteSnapshot(
  { deviceId, lastSnapshot }: State,
  lists: Installed,
): Partial<State> | undefined {
  const next = { hash: hash(deviceId + JSON.stringify(lists)), at: Date.now() };
  const known = lastSnapshot?.hash === next.hash && Math.abs(next.at - lastSnapshot.at) < DAY_MS;
  return known ? undefined : { lastSnapshot: next };
}
