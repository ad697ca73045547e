import { Command } from 'commander';
import * as z from 'zod';
import { newAppInput } from '@/server/accounts/apps/app-input';
import { emailSchema } from '@/server/accounts/users/users';
import { createSampleApp, fillSampleApp } from '@/server/demo/create-sample-app';
import { teamForSample } from '@/server/demo/sample-team';
import { optionalLabel } from '@/server/model/labels/text';
import { parse } from '@/server/platform/refusal';
import { withServices } from './with-services';

const flagsSchema = z.object({
  email: emailSchema.optional(),
  team: optionalLabel(),
  timezone: newAppInput.shape.timezone,
  json: z.boolean().default(false),
});

export const demoCommand = new Command('demo')
  .description('create a sample app with 90 days of simulated events')
  .option('--email <address>', "put it in this user's team")
  .option('--team <name>', 'put it in this team (default: the oldest)')
  .option('--timezone <zone>', 'for the app', 'UTC')
  .option('--json', 'print JSON')
  .action((given: unknown) => {
    const flags = parse(flagsSchema, given);
    return withServices(async (services) => {
      const team = await teamForSample(services.db, flags);
      const app = await createSampleApp(services, team.id, flags.timezone);
      await fillSampleApp(services, app, progressPrinter());
      const url = `${services.settings.url}/apps/${app.id}`;
      console.log(
        flags.json
          ? JSON.stringify({ teamId: team.id, appId: String(app.id), url })
          : `Created the simulated app ${app.name} in the team "${team.name}".\nWith the server running (npm start), open ${url}`,
      );
    });
  });

/** Rewrites one line on a terminal, and writes a few to a log. */
function progressPrinter(): (fraction: number) => void {
  const { isTTY } = process.stderr;
  const step = isTTY ? 1 : 20;
  let shown = -1;
  return (fraction) => {
    const percent = Math.floor((fraction * 100) / step) * step;
    if (percent === shown) return;
    shown = percent;
    process.stderr.write(`Simulating devices: ${percent}%${isTTY && percent < 100 ? '\r' : '\n'}`);
  };
}
