import { listLabels, readUrl } from './links';
import type { Installed, InstalledWidget, RecordedEvent } from './types';

const FIELDS = ['name', 'success', 'value', 'state'] as const;

type Fields = Installed & Partial<Record<(typeof FIELDS)[number] | 'url', string>>;

/** An event for `onEvent`, without its URL or push token. */
export function recordedEvent(type: string, fields: Fields): RecordedEvent {
  const { url, widgets, controls } = fields;
  const properties: Record<string, string> = {};
  const labels = listLabels(url ? { ...readUrl(url).labels } : (fields as object));
  if (labels.length > 0) properties.surface = type === 'activity' ? 'live_activity' : 'widget';
  for (const { name, key, value } of labels) properties[key === undefined ? name : `config.${key}`] = value;
  for (const name of FIELDS) if (fields[name] != null) properties[name] = String(fields[name]);
  if (type === 'snapshot') {
    const entries = [...(widgets ?? []), ...(controls ?? [])] as InstalledWidget[];
    properties.installed = [...new Set(entries.map(({ kind }) => kind))].sort().join();
  }
  return { type, properties };
}
