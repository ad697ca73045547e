import { errorCode } from '@/db/connect';
import type { Services } from '@/server/boot/services';
import { required } from '@/server/platform/required';
import { requireCurrentSecret } from '@/server/platform/secrets/secret-check';
import { formatDay } from '@/server/platform/time/days';
import { readChannels } from './channels';
import { deletionPath } from './floods/flood';
import type { AlertRow } from './list-alerts';
import { mailRecipients, WEBHOOK } from './store-alert';
import { sendWebhook } from './webhook';

/** The waits double from a minute, so the last try is about 17 hours after the first. */
const MAX_ATTEMPTS = 11;
const AT_ONCE = 20;

type Dependencies = Pick<Services, 'sql' | 'db' | 'vault' | 'settings' | 'sendMail'>;

interface Job extends AlertRow {
  teamId: string;
  appId: number;
  app: string;
  recipient: string;
}

/** Claiming a job books its next try, so a crash in the middle is a failure like any other. */
export async function deliverAlerts(services: Dependencies): Promise<void> {
  const { sql, db, vault } = services;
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
      const problem = await send(services, job).then(
        () => null,
        (error: unknown) => errorCode(error) ?? (error as Error).message,
      );
      await sql`
        update alert_deliveries set problem = ${problem}, due_at = case when ${problem !== null}::bool then due_at end
        where alert_id = ${job.id} and recipient = ${job.recipient}`;
    }),
  );
}

async function send(
  services: Dependencies,
  { recipient, teamId, appId, app, flood, ...alert }: Job,
): Promise<void> {
  const base = `${services.settings.url}/apps/${appId}`;
  const [day, url] = [formatDay(alert.day), `${base}/insights/alerts`];
  if (recipient !== WEBHOOK) {
    // They may have been disabled or have left while the mail waited.
    if (!(await mailRecipients(services.db, teamId)).includes(recipient)) return;
    const remedy = flood ? `To review a deletion of these events: ${base}${deletionPath(flood)}\n\n` : '';
    const text = `${day}, in ${JSON.stringify(app)}:\n\n${alert.message}\n\n${url}\n\n${remedy}You get this as an admin of the team. Turn it off in the app's settings.\n`;
    return required(
      services.sendMail,
      'SMTP_URL on this server',
    )({ to: recipient, subject: `Tessera alert for ${app}`, text });
  }
  const { webhook } = await readChannels(services, appId);
  if (webhook)
    await sendWebhook(
      webhook,
      alert.id,
      { ...alert, day, appId: String(appId), app, url },
      { allowPrivate: services.settings.privateWebhooks },
    );
}
