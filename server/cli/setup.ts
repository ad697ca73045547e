import { Command } from 'commander';
import { eq, sql } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { users } from '@/db/schema/teams';
import { newAppInput } from '@/server/accounts/apps/app-input';
import { createApp } from '@/server/accounts/apps/create-app';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { createSdkKey, listSdkKeys } from '@/server/accounts/keys/sdk-keys';
import { createTeam, listTeams, type Team } from '@/server/accounts/teams/teams';
import { joinedBeforeClaim } from '@/server/accounts/users/claim';
import { passwordMatches } from '@/server/accounts/users/passwords';
import { adoptOwnerlessTeams, hasUsers } from '@/server/accounts/users/sign-up';
import { createUser, emailSchema, findUser, passwordSchema, type User } from '@/server/accounts/users/users';
import type { Services } from '@/server/boot/services';
import { listApps } from '@/server/model/app';
import { requiredLabel } from '@/server/model/labels/text';
import { parse } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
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
    const user = await userFor(db, flags);
    if (isFirst) await adoptOwnerlessTeams(db, user.id);
    const team = await teamFor(db, user, flags.team);

    let app = (await listApps(db, team.id)).find(({ name }) => name === flags.app);
    if (app) await createSdkKey(db, app.id);
    app ??= await createApp({ db, vault }, team.id, { name: flags.app, timezone: flags.timezone });

    const [sdkKey] = await listSdkKeys(db, app.id);
    const apiKey = await createApiKey(db, team.id, { name: 'tessera setup' });
    return { teamId: team.id, appId: String(app.id), sdkKey: required(sdkKey, 'an SDK key').key, apiKey };
  });
}

/** An account that is not verified may be anyone's, unless the operator knows its password. */
async function userFor(db: Db, { email, password }: Flags): Promise<User> {
  const user = required(
    (await createUser(db, { email, password, verified: true })) ?? (await findUser(db, email)),
    'the user',
  );
  if (user.disabledAt) throw new Error(`The account of ${email} is disabled. Enable it first.`);
  if (user.verified) return user;
  if (!(await passwordMatches(password, user.passwordHash))) {
    throw new Error(
      `An account for ${email} exists, but its address is not verified and its password is another, so it may be someone else's. ` +
        `Give the address's owner a link from "tessera reset-password", or have them use single sign-on where that is required. Then run this again.`,
    );
  }
  await db.update(users).set({ verified: true }).where(eq(users.id, user.id));
  return user;
}

async function teamFor(db: Db, { id, email }: User, name: string): Promise<Team> {
  const named = (await listTeams(db, id)).filter((team) => team.name === name);
  for (const team of named) if (!(await joinedBeforeClaim(db, id, team.id))) return team;
  if (named.length === 0) return createTeam(db, id, name);
  throw new Error(
    `The account of ${email} joined "${name}" before its address was verified, so that team may be someone else's. ` +
      'Give another name, or have them leave or delete that team. If it is theirs, make the app and keys in the dashboard.',
  );
}
