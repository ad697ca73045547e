import { Command } from 'commander';
import { readSettings } from '@/server/platform/settings';
import { backupCommand, restoreCommand } from './backup';
import { capCommand } from './cap';
import { demoCommand } from './demo';
import { disableUserCommand, enableUserCommand } from './disable-user';
import { distributeCommand } from './distribute';
import { linksCommand } from './links';
import { rebuildCommand } from './rebuild';
import { resetPasswordCommand } from './reset-password';
import { resetSecretCommand } from './reset-secret';
import { rotateSecretCommand } from './rotate-secret';
import { serve } from './serve';
import { setupCommand } from './setup';
import { statusCommand } from './status';

export const program = new Command('tessera').description(
  'Analytics and signed deep links for widgets, Live Activities and controls',
);

program
  .command('start')
  .description('migrate the database and serve')
  .action(() => serve(readSettings(process.env)));

for (const command of [
  setupCommand,
  statusCommand,
  demoCommand,
  linksCommand,
  rebuildCommand,
  backupCommand,
  restoreCommand,
  distributeCommand,
  rotateSecretCommand,
  resetSecretCommand,
  resetPasswordCommand,
  disableUserCommand,
  enableUserCommand,
  capCommand,
])
  program.addCommand(command);
