import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { Cluster } from './cluster';
import { isRunning } from './processes';
import { checkPlatform } from './runtime';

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
  checkPlatform();
  const cluster = new Cluster(dataDir);
  const holders = join(dataDir, 'postgres-holders');
  const holder = join(holders, String(process.pid));

  const exclusively = async <T>(work: () => Promise<T>): Promise<T> => {
    const retries = { forever: true, minTimeout: 50, maxTimeout: 250 };
    const unlock = await lock(holders, { stale: 10_000, retries, onCompromised: onError });
    return work().finally(() => unlock().catch(onError));
  };

  let pid: number | undefined;
  const start = async (port?: number): Promise<URL> => {
    const address = await cluster.start(port);
    pid = cluster.postmaster()?.pid;
    return address;
  };

  /** Returns whether this was the last holder. */
  const leave = (): boolean => {
    rmSync(holder, { force: true });
    for (const other of readdirSync(holders))
      if (!isRunning(Number(other))) rmSync(join(holders, other), { force: true });
    return readdirSync(holders).length === 0;
  };
  // For an exit that nobody foresaw. It cannot wait for the lock, but whoever joins meanwhile restarts Postgres.
  const abandon = (): void => {
    if (existsSync(holder) && leave()) cluster.askToStop();
  };

  mkdirSync(holders, { recursive: true });
  process.once('exit', abandon);
  const url = await exclusively(() => {
    writeFileSync(holder, '');
    return start();
  });

  let restart: Promise<unknown> | undefined;
  const watch = setInterval(() => {
    if (restart || (pid && isRunning(pid))) return;
    restart = exclusively(() => start(Number(url.port)))
      .catch(onError)
      .finally(() => (restart = undefined));
  }, 500).unref();

  return {
    url: url.href,
    async release() {
      clearInterval(watch);
      await restart;
      await exclusively(async () => {
        if (leave()) await cluster.stop();
      });
      process.off('exit', abandon);
    },
  };
}
