import { join, split } from '../../js/src/url';

/** The URL without Tessera's parameter. It records nothing. */
export function cleanUrl(url: string): string {
  const { marker, ...rest } = split(url);
  return marker === undefined ? url : join(rest);
}

/** For Expo Router's `+native-intent.ts`. */
export const redirectSystemPath = ({ path }: { path: string }): string => cleanUrl(path);
