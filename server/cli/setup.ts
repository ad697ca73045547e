import { Command } from 'commander';
import { sql } from 'drizzle-orm';
import { z } from 'zod';
import { listApps } from '../apps/app';
import { newAppInput } from '../apps/app-input';
import { createApp } from '../apps/create-app';
import { createApiKey } from '../keys/api-keys';
import { createSdkKey, listSdkKeys } from '../keys/sdk-keys';
import { requiredLabel } from '../labels/text';
import { parse } from '../runtime/refusal';
import { required } from '../runtime/required';
import type { Services } from '../runtime/services';
import { adoptOwnerlessTeams, hasUsers } from '../teams/sign-up';
import { createTeam, listTeams } from '../teams/teams';
import { createUser, emailSchema, findUser, passwordSchema } from '../teams/users';
import { withServices } from './with-services';

const flagsSchema = z.object({
  email: emailSchema,
  password: passwordSchema,
  team: requiredLabel(),
  app: requiredLabel(),
  timezone: newAppInput.shape.timezone,
  json: z.boolean().default(false),
});

type Flags = z.output<typeof flagsSchema>;

export const setupCommand = new Command('setup')
  .description('create a user, a team and an app where absent, and new keys')
  .requiredOption('--email <address>')
  .requiredOption('--password <password>', 'for a new user; an existing one keeps theirs')
  .requiredOption('--team <name>')
  .requiredOption('--app <name>')
  .option('--timezone <zone>', 'for a new app', 'UTC')
  .option('--json', 'print JSON')
  .action((given: unknown) => {
    const flags = parse(flagsSchema, given);
    return withServices(async (services) => {
      const made = await setUp(services, flags);
      console.log(
        flags.json
          ? JSON.stringify(made)
          : Object.entries(made)
              .map(([name, value]) => `${name.padEnd(7)} ${value}`)
              .join('\n'),
      );
    });
  });

function setUp(
  { db: pool, vault }: Services,
  flags: Flags,
): Promise<Record<'teamId' | 'appId' | 'sdkKey' | 'apiKey', string>> {
  return pool.transaction(async (db) => {
    // Two runs for one user take turns, or each would find the team absent.
    await db.execute(sql`select pg_advisory_xact_lock(hashtext(${flags.email}))`);
    const isFirst = !(await hasUsers(db));
    const user = required(
      (await findUser(db, flags.email)) ?? (await createUser(db, { ...flags, verified: true })),
      'the user',
    );
    if (isFirst) await adoptOwnerlessTeams(db, user.id);
    const team =
      (await listTeams(db, user.id)).find(({ name }) => name === flags.team) ??
      (await createTeam(db, user.id, flags.team));

    let app = (await listApps(db, team.id)).find(({ name }) => name === flags.app);
    if (app) await createSdkKey(db, app.id);
    app ??= await createApp({ db, vault }, team.id, { name: flags.app, timezone: flags.timezone });

    const [sdkKey] = await listSdkKeys(db, app.id);
    const apiKey = await createApiKey(db, team.id, { name: 'tessera setup' });
    return { teamId: team.id, appId: String(app.id), sdkKey: required(sdkKey, 'an SDK key').key, apiKey };
  });
}
