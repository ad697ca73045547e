import { createPrivateKey } from 'node:crypto';
import { and, eq } from 'drizzle-orm';
import type { PendingQuery } from 'postgres';
import * as z from 'zod';
import type { Db, Query } from '@/db/connect';
import { apnsKeys } from '@/db/schema/pushes';
import { LabelProblem, requiredLabel, text } from '@/server/model/labels/text';
import { whileSecretHolds } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Environment } from './tokens';

const appleId = text
  .trim()
  .toUpperCase()
  .regex(/^[A-Z\d]{10}$/, 'must be the 10 letters and digits that Apple gave');

/** Takes a .p8 also with its line breaks lost or escaped, as happens in settings and shells. */
function readKey(pasted: string): string {
  const der = Buffer.from(pasted.replace(/-----[A-Z ]+-----|\\[rn]|[\s\uFEFF]/g, ''), 'base64');
  try {
    const key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
    if (key.asymmetricKeyDetails?.namedCurve === 'prime256v1')
      return key.export({ format: 'pem', type: 'pkcs8' }).toString();
  } catch {
    // Refused below, without quoting any of it.
  }
  throw new LabelProblem('must be the whole text of an APNs .p8 file, which holds a P-256 private key');
}

export const apnsKeyInput = z.object(
  {
    teamId: appleId.describe("Your Apple developer team's id."),
    keyId: appleId,
    bundleId: text
      .trim()
      .overwrite((id) => id.replace(/\.push-type\.liveactivity$/, ''))
      .regex(/^[A-Za-z\d-]+(\.[A-Za-z\d-]+)+$/, "must be the app's bundle id, such as com.example.app")
      .max(200),
    key: requiredLabel(text, readKey).describe('The text of the .p8 file. It is never returned.'),
  },
  'The body must be a JSON object with "teamId", "keyId", "bundleId" and "key".',
);

export const apnsKeySchema = z.object({
  teamId: z.string(),
  keyId: z.string(),
  bundleId: z.string(),
  refusals: z.record(z.string(), z.string()).describe('By environment, why APNs refused the key.'),
});

export type ApnsKeyView = z.output<typeof apnsKeySchema>;

export type ApnsKey = Omit<typeof apnsKeys.$inferSelect, 'appId'>;

/** What a key is entered for. */
export type KeyEnvironment = ApnsKey['environment'];

export async function saveApnsKey(
  { db, vault }: { db: Db; vault: Vault },
  appId: number,
  environment: KeyEnvironment,
  { teamId, keyId, bundleId, key }: z.output<typeof apnsKeyInput>,
): Promise<ApnsKeyView> {
  const view = { teamId, keyId, bundleId, refusals: {} };
  const fields = { ...view, sealedKey: vault.seal(Buffer.from(key)) };
  await whileSecretHolds(db, vault, (tx) =>
    tx
      .insert(apnsKeys)
      .values({ appId, environment, ...fields })
      .onConflictDoUpdate({ target: [apnsKeys.appId, apnsKeys.environment], set: fields }),
  );
  return view;
}

export function readApnsKeys(sql: Query, appId: number): PendingQuery<ApnsKey[]> {
  return sql<ApnsKey[]>`
    select environment, team_id as "teamId", key_id as "keyId", bundle_id as "bundleId", sealed_key as "sealedKey", refusals
    from apns_keys where app_id = ${appId}`;
}

/** The key that pushes to this environment are sent with. */
export function keyFor(keys: ApnsKey[], environment: Environment): ApnsKey | undefined {
  return (
    keys.find((key) => key.environment === environment) ?? keys.find((key) => key.environment === 'both')
  );
}

export async function viewApnsKeys(
  sql: Query,
  appId: number,
): Promise<Partial<Record<KeyEnvironment, ApnsKeyView>>> {
  const keys = await readApnsKeys(sql, appId);
  return Object.fromEntries(keys.map((key) => [key.environment, apnsKeySchema.parse(key)]));
}

export async function deleteApnsKey(db: Db, appId: number, environment: KeyEnvironment): Promise<void> {
  await db.delete(apnsKeys).where(and(eq(apnsKeys.appId, appId), eq(apnsKeys.environment, environment)));
}
