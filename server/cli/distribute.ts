import { Command } from 'commander';
import { distribute } from '@/db/migrate';
import { migrationsFolder } from '@/server/platform/paths';
import { withDatabase } from './with-services';

export const distributeCommand = new Command('distribute')
  .description('migrate, then shard the database by app over a Citus cluster; it can be repeated')
  .action(async () => {
    const tables = await withDatabase('Distributing', (url, supervision) =>
      distribute(url, migrationsFolder, supervision),
    );
    console.log(
      tables.length > 0 ? `Sharded by app: ${tables.join(', ')}.` : 'The database is sharded by app already.',
    );
  });
