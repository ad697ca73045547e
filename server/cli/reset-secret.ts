import { Command } from 'commander';
import { adoptSecret } from '@/server/boot/adopt-secret';
import { withServices } from './with-services';

export const resetSecretCommand = new Command('reset-secret')
  .summary('go on under a new secret, when the old one is lost for good')
  .description(
    'Binds the database to the present secret. Signing keys made under the lost one are replaced, so taps on every link issued so far count as invalid, and everyone is signed out. Events and reports stay. Stop all servers first.',
  )
  .requiredOption('--revoke-links', 'confirm that the links issued so far stop verifying')
  .action(() =>
    withServices(
      async ({ db, vault }) => {
        const apps = await adoptSecret(db, vault);
        console.log(`The database now uses this secret. Apps with a new signing key: ${apps}.`);
      },
      { anySecret: true },
    ),
  );
