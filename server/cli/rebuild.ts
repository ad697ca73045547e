import { Command } from 'commander';
import { apps } from '@/db/schema/apps';
import { requestRebuild } from '@/server/storage/state';
import { appWithId, withServices } from './with-services';

export const rebuildCommand = new Command('rebuild')
  .description('derive installs and activities anew from raw events; reports keep answering meanwhile')
  .option('--app <id>', 'only this app')
  .action((flags: { app?: string }) =>
    withServices(async (services) => {
      for (const app of flags.app
        ? [await appWithId(services, flags.app)]
        : await services.db.select().from(apps)) {
        await requestRebuild(services.sql, app.id);
        await services.storage.drain(app.id);
        console.log(`Rebuilt ${app.name} (${app.id}).`);
      }
    }),
  );
