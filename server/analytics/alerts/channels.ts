import { randomBytes } from 'node:crypto';
import { desc, eq } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { alertChannels, alertDeliveries, alerts } from '@/db/schema/alerts';
import { invalid } from '@/server/platform/refusal';
import { requireCurrentSecret, whileSecretHolds } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { WEBHOOK } from './store-alert';
import { allowedAddress, type Webhook } from './webhook';

/** What is left out stays as it is. */
export const channelsInput = z.object({
  mail: z.boolean().optional(),
  url: z
    .union([z.literal(''), z.url({ protocol: /^https?$/ }).max(2000)], 'must be an http or https address')
    .optional(),
});

export interface Channels {
  mail: boolean;
  canMail: boolean;
  webhook: Webhook | undefined;
  /** Why the latest alert has not gone out everywhere. */
  problems: string[];
}

export async function readChannels(
  { db, vault, settings }: { db: Db; vault: Vault; settings: Settings },
  appId: number,
): Promise<Channels> {
  await requireCurrentSecret(db, vault);
  const [row] = await db.select().from(alertChannels).where(eq(alertChannels.appId, appId));
  const latest = db
    .select({ id: alerts.id })
    .from(alerts)
    .where(eq(alerts.appId, appId))
    .orderBy(desc(alerts.day))
    .limit(1);
  const deliveries = await db.select().from(alertDeliveries).where(eq(alertDeliveries.alertId, latest));
  return {
    mail: row?.mail ?? false,
    canMail: settings.smtpUrl !== undefined,
    webhook: row?.sealedWebhook
      ? (JSON.parse(vault.open(row.sealedWebhook).toString()) as Webhook)
      : undefined,
    problems: deliveries.flatMap(({ recipient, problem }) => (problem ? describe(recipient, problem) : [])),
  };
}

function describe(recipient: string, problem: string): string {
  // Releases up to 0.2.0 stored a library's code, or half a sentence.
  const reason = problem.endsWith('.') ? problem : 'Send a test to see why.';
  return `The latest alert did not reach ${recipient === WEBHOOK ? 'the webhook' : recipient}. ${reason}`;
}

/** A new address gets a new secret. */
export async function saveChannels(
  deps: { db: Db; vault: Vault; settings: Settings },
  appId: number,
  { mail, url }: z.output<typeof channelsInput>,
): Promise<void> {
  if (mail === undefined && url === undefined) return;
  let { webhook } = await readChannels(deps, appId);
  if (url && url !== webhook?.url) {
    await allowedAddress(url, { allowPrivate: deps.settings.privateWebhooks }).catch((error: unknown) => {
      throw invalid('url', `url: ${(error as Error).message}`);
    });
    webhook = { url, secret: `whsec_${randomBytes(24).toString('base64')}` };
  }
  const fields = {
    mail,
    ...(url !== undefined && {
      sealedWebhook: url ? deps.vault.seal(Buffer.from(JSON.stringify(webhook))) : null,
    }),
  };
  await whileSecretHolds(deps.db, deps.vault, (db) =>
    db
      .insert(alertChannels)
      .values({ appId, ...fields, mail: mail ?? false })
      .onConflictDoUpdate({ target: alertChannels.appId, set: fields }),
  );
}
