import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { openDataDir } from '@/server/platform/data-dir';
import { withSql } from '@/test/support';
import { Cluster } from './cluster';
import { isPostmaster } from './processes';
import { checkPlatform } from './runtime';

const newDataDir = () => openDataDir(mkdtempSync(join(tmpdir(), 'tessera-cluster-')));
const dataDir = newDataDir();
const cluster = new Cluster(dataDir);
let url: URL;

beforeAll(async () => {
  url = await cluster.start();
});
afterAll(async () => {
  await cluster.stop();
  rmSync(dataDir, { recursive: true });
});

test('variables that are meant for another Postgres do not shut the driver out', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('PGSSLMODE', 'require').stubEnv('PGCHANNELBINDING', 'require');
  expect(await withSql(url.href, (sql) => sql`select`)).toHaveLength(1);
});

test.runIf(process.platform === 'linux')("a copy of the folder does not claim the original's server", () => {
  const copy = newDataDir();
  onTestFinished(() => rmSync(copy, { recursive: true }));
  mkdirSync(join(copy, 'postgres'));
  cpSync(join(dataDir, 'postgres/postmaster.pid'), join(copy, 'postgres/postmaster.pid'));
  expect([cluster.postmaster()?.status, new Cluster(copy).postmaster()]).toEqual(['ready', undefined]);
});

test.runIf(existsSync('/bin/ps'))('without /proc, as on macOS, a reused id is told from the server', () => {
  const [pid, folder, start] = readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8').split('\n');
  const claim = { pid: Number(pid), folder, startSeconds: Number(start) };
  expect({
    server: isPostmaster(claim, folder, false),
    stranger: isPostmaster({ ...claim, pid: process.pid }, folder, false),
    laterPostgres: isPostmaster({ ...claim, startSeconds: claim.startSeconds - 3600 }, folder, false),
    copiedFolder: isPostmaster(claim, dataDir, false),
  }).toEqual({ server: true, stranger: false, laterPostgres: false, copiedFolder: false });
});

test("a start that can never work fails with Postgres's own reason, and is tried once", async () => {
  await cluster.stop();
  writeFileSync(join(dataDir, 'postgres/PG_VERSION'), 'spoilt\n');
  await expect(cluster.start()).rejects.toThrow(
    /did not start: .* is not a valid data directory.*postgres\.log/,
  );
  expect(readFileSync(join(dataDir, 'postgres.log'), 'utf8').match(/not a valid data/g)).toHaveLength(1);
});

test.each([12, 99])('a folder of Postgres %i is refused with the way out', async (major) => {
  writeFileSync(join(dataDir, 'postgres/PG_VERSION'), `${major}\n`);
  await expect(cluster.start()).rejects.toThrow(
    new RegExp(
      `data of Postgres ${major}, and this Tessera embeds Postgres \\d+\\..*tessera backup.*tessera restore`,
    ),
  );
});

test('other systems are refused by name', () => {
  expect(() => checkPlatform('win32')).toThrow(/Linux and macOS, and this is win32.*WSL/);
  expect(() => checkPlatform('darwin')).not.toThrow();
});
