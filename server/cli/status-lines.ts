import { type Flood, KEY_LABELS } from '@/server/analytics/alerts/floods/flood';
import type { AppStatus, Status, TeamStatus } from '@/server/boot/read-status';

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

const number = (value: number): string => value.toLocaleString('en');
const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
/** In quotes, so that a name cannot pass for the words around it. */
const named = ({ id, name }: { id: string; name: string }): string => `${JSON.stringify(name)} (${id})`;

function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toFixed(1)} ${UNITS[power]}`;
}

/** The totals and what needs attention come last, where a long list leaves them on the screen. */
export function statusLines({ month, events, users, disk, teams }: Status): string[] {
  const problems = teams.flatMap(problemsOf);
  const database = disk.databaseBytes === null ? 'unknown while a worker is down' : size(disk.databaseBytes);
  return [
    ...teams.flatMap(teamLines),
    `Teams   ${number(teams.length)}`,
    `Apps    ${number(teams.flatMap(({ apps }) => apps).length)}`,
    `Users   ${number(users.all)}${users.disabled.length > 0 ? `; disabled: ${users.disabled.join(', ')}` : ''}`,
    `Events  ${number(events)} in ${month} (UTC)`,
    `Disk    ${database}${disk.freeBytes === null ? '' : ` used, ${size(disk.freeBytes)} free`}`,
    '',
    ...(problems.length > 0 ? problems : ['No app is behind or flooding.']),
  ];
}

function teamLines(team: TeamStatus): string[] {
  const row = (events: number, text: string): string => `${number(events).padStart(13)}  ${text}`;
  const cap = team.cap > 0 ? `, capped at ${number(team.cap)}` : '';
  return [
    `Team ${named(team)}, owned by ${team.owners.join(', ') || 'nobody'}: ${counted(team.events, 'event')}${cap}`,
    ...team.apps.map((app) => row(app.events, `${named(app)}${app.simulated ? ', simulated' : ''}`)),
    '',
  ];
}

function problemsOf(team: TeamStatus): string[] {
  return [
    ...(team.cap > 0 && team.events >= team.cap
      ? [`Capped: the team ${named(team)} gets no more events this month.`]
      : []),
    ...team.apps.flatMap(problemsOfApp),
  ];
}

function problemsOfApp(app: AppStatus): string[] {
  const waiting = `${counted(app.pendingEvents, 'event')} pending, the oldest for ${counted(app.lagSeconds, 'second')}`;
  return [
    app.away && `Away: ${named(app)} is on a worker that is down.`,
    app.behind && `Behind: ${named(app)} has ${waiting}.`,
    app.converting
      ? `Converting: ${named(app)}, ${number(app.converting.done)} of ${counted(app.converting.total, 'event')} done.`
      : app.rebuilding && `Rebuilding: ${named(app)}.`,
    ...app.floods.map((flood) => `Flooding: ${named(app)}, ${floodText(flood)}.`),
  ].filter((line) => line !== false);
}

function floodText({ label, appVersion, from, to }: Flood): string {
  const what = KEY_LABELS[label] ?? `the label ${JSON.stringify(label)}`;
  const version = appVersion === null ? '' : ` of version ${JSON.stringify(appVersion)}`;
  return `in ${what}${version}, from ${from} to ${to}`;
}
