import { randomUUID } from 'node:crypto';
import type { Sql } from 'postgres';
import type { Db } from '@/db/connect';
import type { App } from '@/server/model/app';
import { logError } from '@/server/platform/log';
import type { SendMail } from '@/server/platform/mail';
import { asRefusal, Refusal } from '@/server/platform/refusal';
import { requireCurrentSecret } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { formatDay } from '@/server/platform/time/days';
import { Zone } from '@/server/platform/time/zone';
import { readChannels } from './channels';
import { deletionPath } from './floods/flood';
import type { AlertRow } from './list-alerts';
import { mailRecipients, WEBHOOK } from './store-alert';
import { sendWebhook, type Webhook } from './webhook';
import { type AlertPayload, webhookBodies } from './webhook-bodies';

/** The waits double from a minute, so the last try is about 17 hours after the first. */
const MAX_ATTEMPTS = 11;
const AT_ONCE = 20;

type Dependencies = { sql: Sql; db: Db; vault: Vault; settings: Settings; sendMail: SendMail | undefined };

interface Job extends AlertRow {
  teamId: string;
  appId: number;
  app: string;
  recipient: string;
}

/** Claiming a job books its next try, so a crash in the middle is a failure like any other. */
export async function deliverAlerts(deps: Dependencies): Promise<void> {
  const { sql, db, vault } = deps;
  // A server that cannot open the webhooks leaves the tries to those that can.
  await requireCurrentSecret(db, vault);
  const jobs = await sql<Job[]>`
    update alert_deliveries as d
    set attempts = attempts + 1, due_at = case when attempts + 1 < ${MAX_ATTEMPTS} then now() + interval '1 minute' * 2 ^ attempts end
    from alerts join apps on apps.id = alerts.app_id
    where alerts.id = d.alert_id and (alert_id, recipient) in (
      select alert_id, recipient from alert_deliveries where due_at <= now() order by due_at limit ${AT_ONCE} for update skip locked
    )
    returning alerts.id, day, type, kind, message, flood, team_id as "teamId", apps.id as "appId", apps.name as app, recipient`;

  await Promise.all(
    jobs.map(async (job) => {
      const problem = await send(deps, job).then(
        () => null,
        (error: unknown) => {
          const { code, message } = asRefusal(error);
          if (code === 'internal') logError(error, 'An alert was not sent');
          return message;
        },
      );
      await sql`
        update alert_deliveries set problem = ${problem}, due_at = case when ${problem !== null}::bool then due_at end
        where alert_id = ${job.id} and recipient = ${job.recipient}`;
    }),
  );
}

async function send(
  deps: Dependencies,
  { recipient, teamId, appId, app, flood, ...alert }: Job,
): Promise<void> {
  const base = `${deps.settings.url}/apps/${appId}`;
  const payload = {
    ...alert,
    day: formatDay(alert.day),
    appId: String(appId),
    app,
    url: `${base}/insights/alerts`,
  };
  if (recipient === WEBHOOK) {
    const { webhook } = await readChannels(deps, appId);
    return webhook && callWebhook(deps, webhook, payload);
  }
  // They may have been disabled or have left while the mail waited.
  if (!(await mailRecipients(deps.db, teamId)).includes(recipient)) return;
  const remedy = flood ? `To review a deletion of these events: ${base}${deletionPath(flood)}\n\n` : '';
  const footer = `${remedy}You get this as an admin of the team. Turn it off in the app's settings.`;
  await mail(deps, recipient, payload, footer);
}

async function mail(
  { sendMail }: Dependencies,
  to: string,
  { day, app, message, url }: AlertPayload,
  footer: string,
): Promise<void> {
  if (!sendMail) throw new Refusal('conflict', 'This server sends no mail. Its operator can set SMTP_URL.');
  const text = `${day}, in ${JSON.stringify(app)}:\n\n${message}\n\n${url}\n\n${footer}\n`;
  await sendMail({ to, subject: `Tessera alert for ${app}`, text });
}

function callWebhook({ settings }: Dependencies, webhook: Webhook, alert: AlertPayload): Promise<void> {
  return sendWebhook(webhook, alert.id, webhookBodies(webhook.url, alert), {
    allowPrivate: settings.privateWebhooks,
  });
}

function testAlert({ url }: Settings, app: App): AlertPayload {
  return {
    id: randomUUID(),
    type: 'test',
    day: formatDay(Zone.named(app.timezone).dayOf(Date.now())),
    kind: null,
    message: 'This is a test. Alerts for this app will arrive like this one.',
    appId: String(app.id),
    app: app.name,
    url: `${url}/apps/${app.id}/insights/alerts`,
  };
}

export function sendTestMail(deps: Dependencies, app: App, to: string): Promise<void> {
  return mail(deps, to, testAlert(deps.settings, app), 'You get this because you asked for a test.');
}

export async function sendTestWebhook(deps: Dependencies, app: App): Promise<void> {
  const { webhook } = await readChannels(deps, app.id);
  if (!webhook) throw new Refusal('conflict', 'This app has no webhook. Save one first.');
  await callWebhook(deps, webhook, testAlert(deps.settings, app));
}
