import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { Cluster } from './cluster';
import { isRunning } from './processes';

export interface EmbeddedPostgres {
  url: string;
  release(): Promise<void>;
}

/**
 * Joins the Postgres in `dataDir`, starting it if need be and again should it die.
 * The server and any CLI commands share it, and the last one to leave stops it.
 */
export async function useEmbeddedPostgres(
  dataDir: string,
  onError: (error: unknown) => void,
): Promise<EmbeddedPostgres> {
  const cluster = new Cluster(dataDir);
  const holders = join(dataDir, 'postgres-holders');
  const holder = join(holders, String(process.pid));

  const exclusively = async <T>(work: () => Promise<T>): Promise<T> => {
    const retries = { forever: true, minTimeout: 50, maxTimeout: 250 };
    const unlock = await lock(holders, { stale: 10_000, retries, onCompromised: onError });
    return work().finally(() => unlock().catch(onError));
  };

  mkdirSync(holders, { recursive: true });
  const url = await exclusively(() => {
    writeFileSync(holder, '');
    return cluster.start();
  });

  let restart: Promise<unknown> | undefined;
  const watch = setInterval(() => {
    if (restart || cluster.postmaster()) return;
    restart = exclusively(() => cluster.start(Number(url.port)))
      .catch(onError)
      .finally(() => (restart = undefined));
  }, 500).unref();

  return {
    url: url.href,
    async release() {
      clearInterval(watch);
      await restart;
      await exclusively(async () => {
        rmSync(holder, { force: true });
        for (const pid of readdirSync(holders)) if (!isRunning(Number(pid))) rmSync(join(holders, pid));
        if (readdirSync(holders).length === 0) await cluster.stop();
      });
    },
  };
}
