import { settings } from './native';
import type { Labels } from './types';

const NAMES = ['kind', 'surface', 'family', 'region', 'variant', 'activityId', 'widgetId'] as const;

const kinds = new Map(Object.entries(settings.kinds ?? {}));

function asText(entries: [string, string | number | boolean | undefined][]): Record<string, string> {
  return Object.fromEntries(entries.flatMap(([name, value]) => (value == null ? [] : [[name, `${value}`]])));
}

/** Labels as the bridge takes them. A kind is renamed as it is in snapshots, so that taps and installs meet. */
export function bridgeLabels(labels: Labels = {}): object {
  const renamed = { ...labels, kind: kinds.get(labels.kind ?? '') ?? labels.kind };
  return {
    ...asText(NAMES.map((name) => [name, renamed[name]])),
    ...(labels.config && { config: asText(Object.entries(labels.config)) }),
  };
}
