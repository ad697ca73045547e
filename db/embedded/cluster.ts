import { spawn, spawnSync } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { isPostmaster } from './processes';
import { type Account, binariesFolder, canReach, packageVersion, postgresAccount } from './runtime';

const START_ATTEMPTS = 40;
/** After a crash, a new server gives up until the last of the old one's backends has left. */
const PASSING_FAULT = /shared memory block|lock file|TCP\/IP sockets/;
/** Or the driver would follow PGSSLMODE and its like, which are meant for some other Postgres. */
const PLAIN_CONNECTION = 'sslmode=disable&channel_binding=disable';
const SHARED_BUFFERS_MB = Math.round(Math.min(1024, Math.max(128, totalmem() / 2 ** 20 / 8)));
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  shared_buffers: `${SHARED_BUFFERS_MB}MB`,
  max_wal_size: '4GB',
  random_page_cost: '1.1',
  jit: 'off',
  log_checkpoints: 'off',
  // Failed statements are logged without the values that users sent.
  log_error_verbosity: 'terse',
};

interface Postmaster {
  pid: number;
  port: number;
  status: string;
}

/** One Postgres data folder and its server. Callers hold the data directory's lock. */
export class Cluster {
  private readonly folder: string;
  private readonly pidFile: string;
  private readonly logFile: string;
  private readonly passwordFile: string;
  private readonly account: Account;

  constructor(private readonly dataDir: string) {
    this.folder = join(dataDir, 'postgres');
    this.pidFile = join(this.folder, 'postmaster.pid');
    this.logFile = join(dataDir, 'postgres.log');
    this.passwordFile = join(dataDir, 'postgres-password');
    this.account = postgresAccount(this.folder);
  }

  /** The server that runs on this folder, whoever started it. */
  postmaster(): Postmaster | undefined {
    let lines: string[];
    try {
      lines = fs.readFileSync(this.pidFile, 'utf8').split('\n');
    } catch {
      return undefined;
    }
    const pid = Number(lines[0]);
    const claim = { pid, folder: lines[1] ?? '', startSeconds: Number(lines[2]) };
    if (!(pid > 0) || !isPostmaster(claim, this.folder)) return undefined;
    return { pid, port: Number(lines[3]), status: lines[7]?.trim() ?? 'starting' };
  }

  /** Makes sure that the server runs, and returns its address. */
  async start(port?: number): Promise<URL> {
    let fault: string | undefined;
    for (let attempts = 0; ; await sleep(50)) {
      const postmaster = this.postmaster();
      if (postmaster?.status === 'ready') {
        const password = fs.readFileSync(this.passwordFile, 'utf8');
        return new URL(
          `postgres://tessera:${password}@127.0.0.1:${postmaster.port}/postgres?${PLAIN_CONNECTION}`,
        );
      }
      if (postmaster) continue;
      if (attempts++ === START_ATTEMPTS || (fault && !PASSING_FAULT.test(fault)))
        throw new Error(`Postgres did not start: ${fault ?? 'it gave no reason'}. See ${this.logFile}.`);
      fault = await this.launch(port ?? (await freePort()));
    }
  }

  async stop(): Promise<void> {
    this.askToStop();
    while (this.postmaster()) await sleep(25);
  }

  askToStop(): void {
    const postmaster = this.postmaster();
    if (postmaster) process.kill(postmaster.pid, 'SIGINT');
  }

  /** Postgres opens only the files of its own major version. */
  private checkVersion(): void {
    const file = join(this.folder, 'PG_VERSION');
    if (!fs.existsSync(file)) return;
    const [found, own] = [parseInt(fs.readFileSync(file, 'utf8')), parseInt(packageVersion())];
    if (found === own || Number.isNaN(found)) return;
    throw new Error(
      `${this.folder} holds data of Postgres ${found}, and this Tessera embeds Postgres ${own}. Nothing was changed. ` +
        `Run "tessera backup" with the Tessera that made it, or with DATABASE_URL set to a Postgres ${found} that you start on that folder. ` +
        'Then run "tessera restore" with a new TESSERA_DATA_DIR, and copy the file "secret" there. docs/hosting/databases.md has the steps.',
    );
  }

  /** Returns the reason, if the server gave up and named one. */
  private async launch(port: number): Promise<string | undefined> {
    if (!canReach(this.account, this.dataDir)) {
      throw new Error(
        `Postgres does not run as root, and its own user cannot reach ${this.dataDir}. ` +
          'Set TESSERA_DATA_DIR to a folder such as /var/lib/tessera.',
      );
    }
    this.checkVersion();
    const binaries = binariesFolder(this.account, this.dataDir);
    if (!fs.existsSync(this.folder)) this.initialise(binaries);
    fs.rmSync(this.pidFile, { force: true });

    const flags = Object.entries({ ...SETTINGS, port }).flatMap(([name, value]) => [
      '-c',
      `${name}=${value}`,
    ]);
    const log = fs.openSync(this.logFile, 'a', 0o600);
    const logged = fs.fstatSync(log).size;
    // Detached, so that Ctrl-C reaches Tessera alone, which finishes its commits before it stops Postgres.
    const server = spawn(join(binaries, 'postgres'), ['-D', this.folder, ...flags], {
      ...this.account,
      cwd: '/',
      // The log is read below, so it must be in English.
      env: { ...process.env, LC_ALL: 'C' },
      detached: true,
      stdio: ['ignore', log, log],
    });
    server.unref();
    fs.closeSync(log);
    await once(server, 'spawn');
    while (server.exitCode === null && server.signalCode === null) {
      if (this.postmaster()?.status === 'ready') return undefined;
      await sleep(25);
    }
    await sleep(250);
    return /(?:FATAL|PANIC): +(.*)/.exec(
      await text(fs.createReadStream(this.logFile, { start: logged })),
    )?.[1];
  }

  /** Builds the folder aside and renames it, so that a crash leaves no half-made cluster. */
  private initialise(binaries: string): void {
    const partial = `${this.folder}.partial`;
    fs.rmSync(partial, { recursive: true, force: true });
    fs.mkdirSync(partial, { mode: 0o700 });
    fs.writeFileSync(this.passwordFile, randomBytes(24).toString('hex'), { mode: 0o600 });
    const { uid, gid } = this.account;
    if (uid && gid) for (const path of [partial, this.passwordFile]) fs.chownSync(path, uid, gid);

    const flags = ['--username=tessera', '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'];
    const { status, stderr, error } = spawnSync(
      join(binaries, 'initdb'),
      [`--pgdata=${partial}`, `--pwfile=${this.passwordFile}`, ...flags],
      { ...this.account, cwd: '/', encoding: 'utf8' },
    );
    if (status !== 0)
      throw new Error(`Postgres could not be set up: ${error?.message ?? stderr.split('\n')[0]}`);
    fs.renameSync(partial, this.folder);
  }
}

/** Below the range of outgoing connections, so that the port is still free when Postgres restarts. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    const free = await new Promise<boolean>((resolve) => {
      const probe = createServer().once('error', () => resolve(false));
      probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
    });
    if (free) return port;
  }
}
