import { randomInt } from 'node:crypto';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { storageStates } from '@/db/schema/storage';
import { rotateSigningKey } from '@/server/links/signing-keys';
import type { App } from '@/server/model/app';
import type { Vault } from '@/server/platform/secrets/vault';
import { HOUR } from '@/server/platform/time/days';
import { createSdkKey } from '../keys/sdk-keys';

export interface NewApp {
  name: string;
  timezone: string;
  recordDestinations?: boolean;
  currency?: string;
  rates?: Record<string, number>;
  simulated?: boolean;
}

/** Creates an app with its first SDK key and signing key. */
export function createApp(
  { db, vault }: { db: Db; vault: Vault },
  teamId: string,
  fields: NewApp,
): Promise<App> {
  return db.transaction(async (tx) => {
    let app: App | undefined;
    // Random, so that an id does not tell how many apps a service has.
    while (!app) {
      const id = randomInt(100_000_000, 1_000_000_000);
      [app] = await tx
        .insert(apps)
        .values({ ...fields, id, teamId })
        .onConflictDoNothing()
        .returning();
    }
    await createSdkKey(tx, app.id);
    await rotateSigningKey({ db: tx, vault }, app.id);
    const now = Date.now();
    await tx
      .insert(storageStates)
      .values({ appId: app.id, timezone: app.timezone, epoch: now, tidyAt: now + HOUR });
    return app;
  });
}
