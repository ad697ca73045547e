import type { Sql } from 'postgres';
import { errorCode, type Db } from '@/db/connect';
import type { SendMail } from '@/server/platform/mail';
import { required } from '@/server/platform/required';
import { requireCurrentSecret } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { formatDay } from '@/server/platform/time/days';
import { readChannels } from './channels';
import { deletionPath } from './floods/flood';
import type { AlertRow } from './list-alerts';
import { mailRecipients, WEBHOOK } from './store-alert';
import { sendWebhook } from './webhook';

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
        (error: unknown) => errorCode(error) ?? (error as Error).message,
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
  const [day, url] = [formatDay(alert.day), `${base}/insights/alerts`];
  if (recipient !== WEBHOOK) {
    // They may have been disabled or have left while the mail waited.
    if (!(await mailRecipients(deps.db, teamId)).includes(recipient)) return;
    const remedy = flood ? `To review a deletion of these events: ${base}${deletionPath(flood)}\n\n` : '';
    const text = `${day}, in ${JSON.stringify(app)}:\n\n${alert.message}\n\n${url}\n\n${remedy}You get this as an admin of the team. Turn it off in the app's settings.\n`;
    return required(
      deps.sendMail,
      'SMTP_URL on this server',
    )({ to: recipient, subject: `Tessera alert for ${app}`, text });
  }
  const { webhook } = await readChannels(deps, appId);
  if (webhook)
    await sendWebhook(
      webhook,
      alert.id,
      { ...alert, day, appId: String(appId), app, url },
      { allowPrivate: deps.settings.privateWebhooks },
    );
}
