import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode } from '@/db/connect';
import { canReach, postgresAccount } from '@/db/embedded/runtime';

/** In the working directory, but never inside `node_modules`, which the next install may wipe. */
export function defaultDataDir(workingDir: string): string {
  return join(workingDir.replace(/\/node_modules(\/.*)?$/, '/'), '.tessera');
}

/** Creates the data directory where need be, and returns its real path. */
export function openDataDir(chosen: string | undefined): string {
  const path = chosen ?? defaultDataDir(process.cwd());
  try {
    if (!chosen && !fs.existsSync(path) && !canReach(postgresAccount(), dirname(path))) linkToVarLib(path);
    makeFolder(path, 0o700);
    // Permissions alone do not tell: root passes them all, even where nothing can be written.
    fs.rmdirSync(fs.mkdtempSync(join(path, 'probe-')));
    // Under root, Postgres runs as another user, who must be able to pass through.
    if (process.getuid?.() === 0) fs.chmodSync(path, fs.statSync(path).mode | 0o011);
    return fs.realpathSync(path);
  } catch (cause) {
    const advice = 'Set TESSERA_DATA_DIR to a folder that you can write to.';
    throw new Error(`Cannot write to the data directory ${path} (${errorCode(cause)}). ${advice}`, { cause });
  }
}

/** Node's own `recursive` never returns where a file system answers ENOENT for good, as /proc does. */
function makeFolder(path: string, mode: number): void {
  if (fs.existsSync(path)) return;
  makeFolder(dirname(path), 0o755);
  try {
    fs.mkdirSync(path, { mode });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

/** Root's home is closed to the Postgres user, so the data goes where that user can reach it. */
function linkToVarLib(path: string): void {
  const target = join('/var/lib/tessera', createHash('sha256').update(path).digest('hex').slice(0, 12));
  fs.mkdirSync(target, { recursive: true, mode: 0o711 });
  fs.symlinkSync(target, path);
}

/** The secret kept in the data directory, made on first use. */
export function storedSecret(dataDir: string): string {
  const file = join(dataDir, 'secret');
  if (!fs.existsSync(file)) {
    // A hard link appears whole or not at all, so two first starts agree on one secret.
    const draft = `${file}.${process.pid}`;
    fs.writeFileSync(draft, randomBytes(32).toString('base64url'), { mode: 0o600, flush: true });
    try {
      fs.linkSync(draft, file);
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    } finally {
      fs.rmSync(draft);
    }
  }
  return fs.readFileSync(file, 'utf8').trim();
}
