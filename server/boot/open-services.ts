import { tmpdir } from 'node:os';
import { connect, type Connection } from '@/db/connect';
import type { Supervision } from '@/db/long-transaction';
import { migrate } from '@/db/migrate';
import { PreconditionError } from '@/db/precondition-error';
import { checkSession } from '@/db/session';
import { findApiKeys } from '@/server/accounts/keys/api-keys';
import { ReportPool } from '@/server/analytics/report-pool';
import { Ingest } from '@/server/ingest/ingest';
import { Journal } from '@/server/ingest/live/journal';
import { SenderCache } from '@/server/ingest/sender-cache';
import { resolveTxt } from '@/server/links/domains/proof';
import { findEachApp } from '@/server/model/app';
import { BatchedLookup } from '@/server/platform/batched-lookup';
import { addressReader } from '@/server/platform/client-address';
import { openDataDir, storedSecret } from '@/server/platform/data-dir';
import { unusable } from '@/server/platform/database-advice';
import { mailSender } from '@/server/platform/mail';
import { type OpenDatabase, openDatabase } from '@/server/platform/open-database';
import { Outages } from '@/server/platform/outages';
import { migrationsFolder } from '@/server/platform/paths';
import { API_KEY_REQUESTS_A_MINUTE, RateLimit, TESTS_A_MINUTE } from '@/server/platform/rate-limit';
import { checkSecret, isLenient, isSecretCurrent, vaultOf } from '@/server/platform/secrets/secret-check';
import { finishRotation } from '@/server/platform/secrets/secret-file';
import { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import { PushQueue } from '@/server/push/push-queue';
import { Relay } from '@/server/push/relay';
import { converter } from '@/server/storage/convert';
import { Storage } from '@/server/storage/storage';
import { Readiness } from './readiness';
import type { Services } from './services';
import { CONNECTIONS, openTurns } from './turns';

export interface OpenServices extends Services {
  close(): Promise<void>;
}

export interface OpenOptions extends Supervision {
  /** Skips the check that the secret is the database's own. */
  anySecret?: boolean;
}

/** Brings up the database, migrated, and everything that stands on it. */
export async function openServices(
  settings: Settings,
  { anySecret, ...supervision }: OpenOptions = {},
): Promise<OpenServices> {
  let vault = new Vault(settings.secret ?? storedSecret(openDataDir(settings.dataDir)));
  const postgres = await openDatabase(settings);
  const open = (size: number): Connection => connect(postgres.url, size, settings.querySeconds);
  const connection = open(CONNECTIONS.other);
  const pools = {
    other: connection,
    ingest: open(CONNECTIONS.ingest),
    reads: open(CONNECTIONS.reads),
    writes: open(CONNECTIONS.writes),
  };
  const disconnect = async (): Promise<void> => {
    await Promise.all(Object.values(pools).map(({ sql }) => sql.end({ timeout: 5 })));
    await postgres.close();
  };
  try {
    await checkSession(connection.sql);
    await migrate(postgres.url, migrationsFolder, supervision);
    if (settings.secret) vault = await vaultOf(connection.db, settings.secret);
    vault = (await finishRotation(connection.db, settings)) ?? vault;
    if (!anySecret) await checkSecret(connection.db, vault);
  } catch (error) {
    await disconnect();
    throw error instanceof PreconditionError ? error : unusable(postgres.url, error);
  }
  try {
    const services = await assemble(settings, vault, postgres, pools);
    return { ...services, close: () => services.close().finally(disconnect) };
  } catch (error) {
    await disconnect();
    throw error;
  }
}

async function assemble(
  settings: Settings,
  vault: Vault,
  postgres: OpenDatabase,
  { other: connection, ingest, reads, writes }: Record<keyof typeof CONNECTIONS, Connection>,
): Promise<OpenServices> {
  const sendMail = mailSender(settings, await isLenient(connection.db));
  const outages = new Outages();
  const watching = await outages.watch(connection.sql, postgres.url);
  const ownDir = settings.cacheDir ?? postgres.dataDir ?? settings.dataDir;
  const cacheRoots = ownDir ? [ownDir, tmpdir()] : [tmpdir()];
  const storage = new Storage({
    reads: reads.sql,
    writes: writes.sql,
    outages,
    converter,
    cacheRoots,
    settings,
  });
  const journal = new Journal(connection.sql);
  const relay = new Relay({ ...connection, vault, settings, outages });
  return {
    ...connection,
    turns: openTurns(settings),
    journal,
    relay,
    pushes: new PushQueue(connection.sql, (appId) => relay.wake(appId)),
    settings,
    vault,
    outages,
    readiness: new Readiness(ingest.sql, () => isSecretCurrent(ingest.db, vault), postgres.dataDir),
    storage,
    reports: new ReportPool(storage, outages, settings.reportSeconds),
    senders: new SenderCache({ ...ingest, vault, outages, defaultCap: settings.monthlyEvents }),
    apiKeys: new BatchedLookup((keys) => findApiKeys(connection.db, keys)),
    apps: new BatchedLookup((ids) => findEachApp(connection.db, ids)),
    addressOf: addressReader(settings.trustedProxies),
    sendMail,
    resolveTxt,
    addressLimit: new RateLimit(settings.addressLimit, 'address'),
    keyLimit: new RateLimit(API_KEY_REQUESTS_A_MINUTE, 'API key', 'Wait, and ask less often.'),
    testLimit: new RateLimit(TESTS_A_MINUTE, 'user', 'Wait a minute before the next test.'),
    ingest: new Ingest(ingest.sql, journal, storage),
    async close() {
      await Promise.all([storage.stop(), watching?.stop()]);
    },
  };
}
