import type { App } from '@/server/model/app';
import { byVersion } from '@/server/model/labels/versions';
import { type Day, formatDay } from '@/server/platform/time/days';
import type { Row, ReportRunner } from '../reports/report';
import { queryFor } from '../reports/report-query';
import { type AlertType, fall, type Sample, surge, WEEKS_BEFORE } from './rules';

export interface Finding {
  type: AlertType;
  /** Null for the app as a whole. */
  kind: string | null;
  /** Set for what is raised once for good, rather than once a week. */
  key?: string;
  message: string;
}

const KINDS_WATCHED = 20;

const number = (value: number): string => Math.round(value).toLocaleString('en');

/** What was unusual about one finished day. */
export async function findAlerts(
  { reports }: { reports: ReportRunner },
  app: App,
  day: Day,
): Promise<Finding[]> {
  const ask = async (query: string, days: number, kinds: string[] = []): Promise<Row[]> => {
    const params = new URLSearchParams(`${query}&from=${formatDay(day - days + 1)}&to=${formatDay(day)}`);
    for (const kind of kinds) params.append('kind', kind);
    const { rows, meta } = await reports.runUnwatched(app, queryFor(app, params));
    // Half-counted numbers would look like a fall.
    return meta.rebuilding ? [] : rows;
  };
  const [widgets, span] = ['metrics=installedDevices,taps,removals&surface=widget', 7 * WEEKS_BEFORE + 1];
  const kinds = (await ask(`metrics=installedDevices&surface=widget&by=kind&limit=${KINDS_WATCHED}`, 1)).map(
    ({ kind }) => String(kind),
  );
  const [whole, byKind] = [
    await ask(`${widgets}&by=day`, span),
    kinds.length > 1 ? await ask(`${widgets}&by=day,kind`, span, kinds) : [],
  ];

  const appWide = widgetFindings(whole, day, kinds.length === 1 ? (kinds[0] ?? null) : null);
  const ofKinds = kinds.flatMap((kind) =>
    widgetFindings(
      byKind.filter((row) => row.kind === kind),
      day,
      kind,
    ),
  );
  return [
    ...appWide,
    // What has hit the whole app is said once.
    ...ofKinds.filter(({ type }) => !appWide.some((finding) => finding.type === type)),
    ...rejectionFindings(await ask('metrics=rejectedTaps,taps&by=day', span), day),
    ...versionFindings(await ask('metrics=installedDevices,taps&surface=widget&by=day,appVersion', 7)),
  ];
}

/** The day's row, and those of the same weekday before. */
function weekdays(rows: Row[], day: Day): (Row | undefined)[] {
  return Array.from({ length: WEEKS_BEFORE + 1 }, (_, weeks) =>
    rows.find((row) => row.day === formatDay(day - 7 * weeks)),
  );
}

function widgetFindings(rows: Row[], day: Day, kind: string | null): Finding[] {
  const [today, ...before] = weekdays(rows, day);
  if (!today || !before.every((row) => row?.installedDevices)) return [];
  const subject = kind === null ? 'Widgets' : `Widgets of the kind ${JSON.stringify(kind)}`;
  const sample =
    (metric: string) =>
    (row: Row | undefined): Sample => ({
      events: Number(row?.[metric]),
      devices: Number(row?.installedDevices),
    });

  const findings: Finding[] = [];
  const fell = fall(sample('taps')(today), before.map(sample('taps')));
  if (fell)
    findings.push({
      type: 'taps_fell',
      kind,
      message: `${subject} got ${number(Number(today.taps))} taps, where the same weekdays before suggest ${number(fell.expected)} for this many devices.`,
    });
  const jumped = surge(sample('removals')(today), before.map(sample('removals')));
  if (jumped)
    findings.push({
      type: 'removals_jumped',
      kind,
      message: `${subject} were removed ${number(Number(today.removals))} times, where the same weekdays before suggest ${number(jumped.expected)}.`,
    });
  return findings;
}

function rejectionFindings(rows: Row[], day: Day): Finding[] {
  const [today, ...before] = weekdays(rows, day).map((row) => ({
    events: Number(row?.rejectedTaps),
    devices: Number(row?.taps) + Number(row?.rejectedTaps),
  }));
  const surged = today && before.every(({ devices }) => devices > 0) && surge(today, before);
  if (!surged) return [];
  const message = `${number(today.events)} taps were rejected for their signature, where the same weekdays before suggest ${number(surged.expected)}. A link may be damaged or revoked.`;
  return [{ type: 'rejected_taps_surged', kind: null, message }];
}

/** The newest version against the one before it, over the same days. */
function versionFindings(rows: Row[]): Finding[] {
  const samples = new Map<string, Sample>();
  for (const { appVersion, taps, installedDevices } of rows) {
    if (typeof appVersion !== 'string') continue;
    const { events, devices } = samples.get(appVersion) ?? { events: 0, devices: 0 };
    samples.set(appVersion, { events: events + Number(taps), devices: devices + Number(installedDevices) });
  }
  // A version that only a few testers run would hide the real newest one.
  const all = [...samples.values()].reduce((sum, { devices }) => sum + devices, 0);
  const [newest, last] = [...samples]
    .filter(([, { devices }]) => devices >= all / 100)
    .sort(([a], [b]) => byVersion(b, a));
  const fell = newest && last && fall(newest[1], [last[1]]);
  if (!fell) return [];
  const message = `Widgets in version ${JSON.stringify(newest[0])} got ${number(newest[1].events)} taps in 7 days, where the rate of ${JSON.stringify(last[0])} suggests ${number(fell.expected)}. Its deep links may be broken.`;
  return [{ type: 'version_gets_fewer_taps', kind: null, key: newest[0], message }];
}
