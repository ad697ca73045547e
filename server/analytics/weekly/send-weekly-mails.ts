import { and, asc, eq, isNull, lte } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { weeklyMails } from '@/db/schema/dashboard';
import { memberships, users } from '@/db/schema/teams';
import type { App } from '@/server/model/app';
import type { SendMail } from '@/server/platform/mail';
import { logFailure } from '@/server/platform/periodic-task';
import type { Settings } from '@/server/platform/settings';
import { formatDay, HOUR } from '@/server/platform/time/days';
import type { ReportRunner } from '../reports/report';
import { dueInZone, nextDue, weekDue } from './schedule';
import { summarizeWeek } from './summary';

const MAILS_A_ROUND = 200;

interface Dependencies {
  db: Db;
  settings: Settings;
  reports: ReportRunner;
  sendMail: SendMail | undefined;
}

export async function sendWeeklyMails(
  deps: Dependencies,
  stopping: AbortSignal,
  now = Date.now(),
): Promise<void> {
  const { db, sendMail } = deps;
  if (!sendMail) return;
  const isDue = and(eq(weeklyMails.subscribed, true), lte(weeklyMails.dueAt, new Date(now)));
  const due = await db
    .select({ app: apps, token: weeklyMails.token, dueAt: weeklyMails.dueAt })
    .from(weeklyMails)
    .innerJoin(apps, eq(apps.id, weeklyMails.appId))
    .where(isDue)
    .orderBy(asc(weeklyMails.dueAt), asc(apps.id))
    .limit(MAILS_A_ROUND);

  const summaries = new Map<number, Promise<string[]>>();
  for (const { app, token, dueAt } of due) {
    if (stopping.aborted) return;
    const isOwn = eq(weeklyMails.token, token);
    // The zone may have moved west since the time was set, and the week not yet be over there.
    const dueHere = dueInZone(app, dueAt);
    if (dueHere.getTime() > now) {
      await db.update(weeklyMails).set({ dueAt: dueHere }).where(and(isOwn, isDue));
      continue;
    }
    let claimed: { userId: string } | undefined;
    try {
      const summary = summaries.get(app.id) ?? summarizeWeek(deps, app, weekDue(app, now));
      summaries.set(app.id, summary);
      const paragraphs = await summary;
      // Whoever moves the date on sends the mail. A crash just after that loses one, which is better than two.
      [claimed] = await db
        .update(weeklyMails)
        .set({ dueAt: nextDue(app, now) })
        .where(and(isOwn, isDue))
        .returning();
      const to = claimed && (await addressOfMember(db, app, claimed.userId));
      if (to) await sendMail({ to, ...compose(deps.settings, app, now, paragraphs, token) });
    } catch (error) {
      logFailure('Sending a weekly mail')(error);
      // Not at once, or an app whose reports fail would hold up those behind it.
      await db
        .update(weeklyMails)
        .set({ dueAt: new Date(now + HOUR) })
        .where(claimed ? isOwn : and(isOwn, isDue));
    }
  }
}

/** They may have left or been disabled since they asked for the mail. */
async function addressOfMember(db: Db, app: App, userId: string): Promise<string | undefined> {
  const [member] = await db
    .select({ email: users.email })
    .from(memberships)
    .innerJoin(users, eq(users.id, memberships.userId))
    .where(and(eq(memberships.teamId, app.teamId), eq(users.id, userId), isNull(users.disabledAt)));
  return member?.email;
}

function compose(
  { url }: Settings,
  app: App,
  now: number,
  paragraphs: string[],
  token: string,
): Omit<Parameters<SendMail>[0], 'to'> {
  const week = weekDue(app, now);
  const [from, to] = [formatDay(week.from), formatDay(week.to)];
  const text = [
    `${JSON.stringify(app.name)} from ${from} to ${to}, beside the week before.${app.simulated ? ' Its data is simulated.' : ''}`,
    ...paragraphs,
    `${url}/apps/${app.id}?from=${from}&to=${to}`,
    `You asked for this mail in the app's settings. To stop it: ${url}/unsubscribe/${token}`,
  ];
  return {
    subject: `The week of ${from} in ${app.name}`,
    text: `${text.join('\n\n')}\n`,
    headers: {
      'List-Unsubscribe': `<${url}/unsubscribe/${token}/now>`,
      'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
    },
  };
}
