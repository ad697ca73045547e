import { Command } from 'commander';
import { apps } from '@/db/schema/apps';
import { requestRebuild } from '@/server/analytics/rollups/fold-state';
import { appWithId, withServices } from './with-services';

export const rebuildCommand = new Command('rebuild')
  .description('make the rollups anew from raw events; reports keep answering meanwhile')
  .option('--app <id>', 'only this app')
  .action((flags: { app?: string }) =>
    withServices(async (services) => {
      for (const app of flags.app
        ? [await appWithId(services, flags.app)]
        : await services.db.select().from(apps)) {
        await requestRebuild(services.sql, app.id);
        await services.folds.drain(app.id);
        console.log(`Rebuilt ${app.name} (${app.id}).`);
      }
    }),
  );
