// A file and the database cannot change in one step. So a new secret waits in a file of its own while the database
// commits, and whoever comes next, be it after a crash, puts it in place if the database has taken it.
import * as fs from 'node:fs';
import { join } from 'node:path';
import type { Db } from '@/db/connect';
import { openDataDir } from '../data-dir';
import type { Settings } from '../settings';
import { readInstallation } from './secret-check';
import { Vault } from './vault';

const currentFile = (dataDir: string): string => join(dataDir, 'secret');
const nextFile = (dataDir: string): string => join(dataDir, 'secret.next');

/** Call it with the installation locked. Returns the file that keeps the old secret, which older backups need. */
export function stageSecret(dataDir: string, secret: string): string {
  const [current, next] = [currentFile(dataDir), nextFile(dataDir)];
  const kept = `${current}.before-${new Date().toISOString().replace(/[-:.]/g, '')}`;
  fs.linkSync(current, kept);
  fs.writeFileSync(next, secret, { mode: 0o600, flush: true });
  // Under sudo, the server's own user must still be able to read it.
  const { uid, gid } = fs.statSync(current);
  if (process.getuid?.() === 0) fs.chownSync(next, uid, gid);
  flushFolder(dataDir);
  return kept;
}

/** Puts a staged secret in place if the database has taken it, and then returns its vault. */
export async function finishRotation(
  pool: Db,
  settings: Pick<Settings, 'secret' | 'dataDir'>,
): Promise<Vault | undefined> {
  if (settings.secret !== undefined) return undefined;
  const dataDir = openDataDir(settings.dataDir);
  const next = nextFile(dataDir);
  if (!fs.existsSync(next)) return undefined;
  return pool.transaction(async (db) => {
    // Waits for a rotation that is under way.
    const row = await readInstallation(db, 'update');
    const file = fs.existsSync(next) ? next : currentFile(dataDir);
    const vault = new Vault(fs.readFileSync(file, 'utf8').trim());
    if (!row || !vault.opens(row.secretCheck)) return undefined;
    fs.renameSync(file, currentFile(dataDir));
    flushFolder(dataDir);
    return vault;
  });
}

function flushFolder(path: string): void {
  const folder = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(folder);
  } finally {
    fs.closeSync(folder);
  }
}
