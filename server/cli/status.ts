import { Command } from 'commander';
import { readStatus } from '@/server/boot/read-status';
import { openDataDir } from '@/server/platform/data-dir';
import { statusLines } from './status-lines';
import { printLines } from './terminal';
import { withServices } from './with-services';

export const statusCommand = new Command('status')
  .description("show the teams, apps, this month's events, the disk, and who is behind or flooding")
  .option('--json', 'print JSON')
  .action((flags: { json?: boolean }) =>
    withServices(async ({ sql, outages, storage, settings }) => {
      const dataDir = settings.databaseUrl ? undefined : openDataDir(settings.dataDir);
      const status = await readStatus({ sql, outages, storage, dataDir, defaultCap: settings.monthlyEvents });
      printLines(flags.json ? [JSON.stringify(status)] : statusLines(status));
    }),
  );
