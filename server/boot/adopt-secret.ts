import { and, eq, isNull } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { alertChannels } from '@/db/schema/alerts';
import { installation } from '@/db/schema/installation';
import { signingKeys } from '@/db/schema/links';
import { apnsKeys } from '@/db/schema/pushes';
import { rotateSigningKey } from '@/server/links/signing-keys';
import { newCheck, readInstallation, refuseWeak } from '@/server/platform/secrets/secret-check';
import type { Vault } from '@/server/platform/secrets/vault';
import { deleteApnsKey } from '@/server/push/apns-key';

/** Binds the database to this secret, and returns how many apps lost signing keys by that. */
export function adoptSecret(pool: Db, vault: Vault): Promise<number> {
  return pool.transaction(async (db) => {
    if (!(await readInstallation(db, 'update'))?.lenient) refuseWeak(vault);
    const check = { secretCheck: newCheck(vault) };
    await db.insert(installation).values(check).onConflictDoUpdate({ target: installation.id, set: check });

    const live = await db.select().from(signingKeys).where(isNull(signingKeys.revokedAt));
    const lost = live.filter(({ sealedSecret }) => !vault.opens(sealedSecret));
    for (const { appId, id } of lost) {
      await db
        .update(signingKeys)
        .set({ revokedAt: new Date() })
        .where(and(eq(signingKeys.appId, appId), eq(signingKeys.id, id)));
    }
    for (const { appId, sealedWebhook } of await db.select().from(alertChannels)) {
      if (sealedWebhook && !vault.opens(sealedWebhook))
        await db.update(alertChannels).set({ sealedWebhook: null }).where(eq(alertChannels.appId, appId));
    }
    for (const { appId, environment, sealedKey } of await db.select().from(apnsKeys))
      if (!vault.opens(sealedKey)) await deleteApnsKey(db, appId, environment);
    const appIds = new Set(lost.map(({ appId }) => appId));
    for (const appId of appIds) await rotateSigningKey({ db, vault }, appId);
    return appIds.size;
  });
}
