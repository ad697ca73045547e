import { randomInt } from 'node:crypto';
import { apps } from '@/db/schema/apps';
import { foldStates } from '@/db/schema/rollups';
import { LAYOUT } from '@/server/analytics/rollups/streams';
import type { Services } from '@/server/boot/services';
import { rotateSigningKey } from '@/server/links/signing-keys';
import type { App } from '@/server/model/app';
import { createSdkKey } from '../keys/sdk-keys';

export interface NewApp {
  name: string;
  timezone: string;
  simulated?: boolean;
}

/** Creates an app with its first SDK key and signing key. */
export function createApp(
  { db, vault }: Pick<Services, 'db' | 'vault'>,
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
    await tx.insert(foldStates).values({ appId: app.id, timezone: app.timezone, layout: LAYOUT });
    return app;
  });
}
