import type { ReleaseMark } from '@/components/charts/time-series';
import type { TimeUnit } from '@/server/analytics/reports/dimensions';
import type { Row } from '@/server/analytics/reports/report';
import { byVersion } from '@/server/model/labels/versions';
import { groupBy } from '@/server/platform/group-by';

/** Beta testers run a version long before its release, so it must reach this share of a bucket's devices. */
const RELEASED_SHARE = 0.02;
const MAX_MARKS = 8;

/** The buckets in which a version newer than any before it first showed. Takes active devices by time and version. */
export function releasesIn(rows: Row[], unit: TimeUnit): ReleaseMark[] {
  const buckets = groupBy(rows, (row) => String(row[unit]));

  const marks: ReleaseMark[] = [];
  let newest: string | undefined;
  for (const [bucket, versions] of buckets) {
    const devices = versions.reduce((sum, row) => sum + Number(row.activeDevices), 0);
    const latest = versions
      .filter((row) => row.appVersion !== null && Number(row.activeDevices) >= RELEASED_SHARE * devices)
      .map((row) => String(row.appVersion))
      .sort(byVersion)
      .at(-1);
    if (latest === undefined || (newest !== undefined && byVersion(latest, newest) <= 0)) continue;
    if (newest !== undefined) marks.push({ bucket, title: latest });
    newest = latest;
  }
  return marks.slice(-MAX_MARKS);
}
