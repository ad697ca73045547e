import type { Settings } from '@/server/platform/settings';

/** A Host header without what may differ between spellings of one name: case, port and final dot. */
export function bareHost(header: string): string {
  return header.toLowerCase().replace(/\.?(:\d*)?$/, '');
}

export function ownHost({ url }: Pick<Settings, 'url'>): string {
  return bareHost(new URL(url).host);
}
