import { Command } from 'commander';
import * as z from 'zod';
import { createResetLink } from '@/server/accounts/users/change-password';
import { emailSchema } from '@/server/accounts/users/users';
import { parse } from '@/server/platform/refusal';
import { withServices } from './with-services';

export const resetPasswordCommand = new Command('reset-password')
  .description("print a link that sets a user's password; it works once, for an hour")
  .requiredOption('--email <address>')
  .action((given: unknown) => {
    const { email } = parse(z.object({ email: emailSchema }), given);
    return withServices(async (services) => {
      const link = await createResetLink(services, email);
      if (!link) throw new Error(`There is no account for ${email}.`);
      console.log(link);
    });
  });
