// The dashboard uses this file in the browser, so it imports only types.
import type { AndroidApp } from '@/db/schema/domains';

/** How a domain holds its Android apps: the first in two fields of its own, then the others. */
export interface AndroidFields {
  androidPackage: string | null;
  androidFingerprints: string[];
  moreAndroidApps: AndroidApp[];
}

export function androidAppsOf(fields: AndroidFields): AndroidApp[] {
  const { androidPackage, androidFingerprints, moreAndroidApps } = fields;
  if (!androidPackage) return moreAndroidApps;
  return [{ package: androidPackage, fingerprints: androidFingerprints }, ...moreAndroidApps];
}

export function androidFieldsOf([first, ...moreAndroidApps]: AndroidApp[]): AndroidFields {
  return {
    androidPackage: first?.package ?? null,
    androidFingerprints: first?.fingerprints ?? [],
    moreAndroidApps,
  };
}
