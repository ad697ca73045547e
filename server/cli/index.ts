import { Command } from 'commander';
import { serve } from '../main';
import { readSettings } from '../runtime/settings';
import { backupCommand, restoreCommand } from './backup';
import { capCommand } from './cap';
import { demoCommand } from './demo';
import { linksCommand } from './links';
import { rebuildCommand } from './rebuild';
import { resetPasswordCommand } from './reset-password';
import { resetSecretCommand } from './reset-secret';
import { setupCommand } from './setup';

const program = new Command('tessera').description(
  'Analytics and signed deep links for widgets, Live Activities and controls',
);

program
  .command('start')
  .description('migrate the database and serve')
  .action(() => serve(readSettings(process.env)));

for (const command of [
  setupCommand,
  demoCommand,
  linksCommand,
  rebuildCommand,
  backupCommand,
  restoreCommand,
  resetSecretCommand,
  resetPasswordCommand,
  capCommand,
])
  program.addCommand(command);

try {
  await program.parseAsync();
} catch (error) {
  // Not through `console`, which a server has turned into its JSON log.
  process.stderr.write(`${error instanceof Error ? error.message : String(error)}\n`);
  process.exitCode = 1;
}
// Next leaves timers behind that would keep the process alive.
process.stdout.write('', () => process.exit());
