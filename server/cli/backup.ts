import { existsSync, rmSync } from 'node:fs';
import { type FileHandle, open, rename } from 'node:fs/promises';
import { Command, Option } from 'commander';
import { backUp } from '@/db/backup/back-up';
import type { Summary } from '@/db/backup/format';
import { restore } from '@/db/backup/restore';
import { errorCode } from '@/db/connect';
import type { Supervision } from '@/db/long-transaction';
import { openScratchDatabase } from '@/server/platform/open-database';
import { migrationsFolder } from '@/server/platform/paths';
import { withDatabase } from './with-services';

export const backupCommand = new Command('backup')
  .description("write all of Tessera's tables to a new file; the server may keep running")
  .argument('<file>', 'such as tessera-backup.gz')
  .action(async (path: string) => {
    if (existsSync(path)) throw new Error(`${path} exists already. Name a new file.`);
    // Only a whole backup ever bears the name.
    const draft = `${path}.${process.pid}.partial`;
    const file = await openFile(draft, 'wx', `Cannot write ${path}`);
    process.once('exit', () => rmSync(draft, { force: true }));
    const { tables, leftOut } = await withDatabase('The backup', (url, supervision) =>
      backUp(url, migrationsFolder, file.createWriteStream({ flush: true }), supervision),
    );
    await rename(draft, path);
    console.log(
      `Wrote ${tables.length} tables to ${path}. The secret is not in it: keep a copy of that too.`,
    );
    mention(leftOut);
  });

export const restoreCommand = new Command('restore')
  .description('load a backup into an empty database, and migrate it')
  .argument('<file>', 'made by "tessera backup"')
  .option('--distribute', 'load it straight into the shards of a Citus cluster')
  .addOption(
    new Option('--check', 'only prove that it restores, in a temporary Postgres').conflicts('distribute'),
  )
  .action(async (path: string, { check, distribute }: { check?: boolean; distribute?: boolean }) => {
    const file = await openFile(path, 'r', `Cannot read ${path}`);
    const load = (url: string, supervision: Supervision): Promise<Summary> =>
      restore(url, migrationsFolder, file.createReadStream(), { ...supervision, distribute });
    const { createdAt, leftOut } = await (check
      ? withDatabase('The check', load, openScratchDatabase)
      : withDatabase('The restore', load));
    console.log(
      check
        ? `The backup of ${createdAt} is whole, and restores. Nothing was changed.`
        : `Restored the backup of ${createdAt}. Start Tessera with the secret that it had then.`,
    );
    mention(leftOut);
  });

function mention(leftOut: string[]): void {
  if (leftOut.length > 0) console.log(`Left out, because they are not Tessera's: ${leftOut.join(', ')}.`);
}

function openFile(path: string, flags: string, complaint: string): Promise<FileHandle> {
  return open(path, flags, 0o600).catch((cause: unknown) => {
    throw new Error(`${complaint} (${errorCode(cause)}). Check the path and its permissions.`, { cause });
  });
}
