import { Command } from 'commander';
import * as z from 'zod';
import { disableUser, enableUser } from '@/server/accounts/users/disable-user';
import { emailSchema } from '@/server/accounts/users/users';
import { parse } from '@/server/platform/refusal';
import { printLines } from './terminal';
import { withServices } from './with-services';

const flagsSchema = z.object({ email: emailSchema });

export const disableUserCommand = new Command('disable-user')
  .description('sign a user out and keep them out; their teams and apps go on')
  .requiredOption('--email <address>')
  .action((given: unknown) => {
    const { email } = parse(flagsSchema, given);
    return withServices(async ({ db }) => {
      const { changed, teams, withdrawn } = await disableUser(db, email);
      printLines([
        `${email} ${changed ? 'is now' : 'was already'} disabled.`,
        ...withdrawn.map((each) => `The invitation of ${each.email} to "${each.team}" is withdrawn.`),
        ...teams.map(({ id, name }) => `The keys and share links of "${name}" (${id}) go on working.`),
      ]);
    });
  });

export const enableUserCommand = new Command('enable-user')
  .description('let a disabled user sign in again')
  .requiredOption('--email <address>')
  .action((given: unknown) => {
    const { email } = parse(flagsSchema, given);
    return withServices(async ({ db }) => {
      const { changed } = await enableUser(db, email);
      printLines([`${email} ${changed ? 'can sign in again' : 'was not disabled'}.`]);
    });
  });
