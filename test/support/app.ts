import { randomUUID } from 'node:crypto';
import { connect } from '@/db/connect';
import { users } from '@/db/schema/teams';
import { createApp } from '@/server/accounts/apps/create-app';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { listSdkKeys } from '@/server/accounts/keys/sdk-keys';
import { createTeam } from '@/server/accounts/teams/teams';
import { required } from '@/server/platform/required';
import { Vault } from '@/server/platform/secrets/vault';
import { AppClient } from './client';
import { type ServerAddress, TEST_SECRET } from './processes';
import { sharedServer } from './server';

interface Options {
  timezone?: string;
  server?: ServerAddress;
  /** Joins this team, instead of a new one. */
  teamId?: string;
}

/** A new app with an SDK key and an API key of every scope. */
export async function newApp({ timezone = 'UTC', server = sharedServer(), teamId }: Options = {}) {
  const { db, sql } = connect(required(server.databaseUrl, "the server's DATABASE_URL"), 1);
  try {
    if (!teamId) {
      // This owner never signs in, which saves hashing a password.
      const email = `${randomUUID()}@example.com`;
      const [owner] = await db.insert(users).values({ email, passwordHash: '' }).returning();
      teamId = (await createTeam(db, owner.id, 'Test team')).id;
    }
    const app = await createApp({ db, vault: new Vault(TEST_SECRET) }, teamId, { name: 'Test', timezone });
    const [{ key: sdkKey }] = await listSdkKeys(db, app.id);
    const apiKey = await createApiKey(db, teamId, { name: 'Test key' });
    return new AppClient(server.url, { teamId, appId: String(app.id), sdkKey, apiKey });
  } finally {
    await sql.end();
  }
}
