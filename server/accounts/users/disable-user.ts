import { eq, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { passwordResets } from '@/db/schema/accounts';
import { invitations, sessions, users } from '@/db/schema/teams';
import { Refusal } from '@/server/platform/refusal';
import { recordAudit } from '../teams/audit';
import { endInvitations, type Invitation } from '../teams/open-invitations';
import { listTeams, type Team } from '../teams/teams';
import type { User } from './users';

const OPERATOR = 'The operator';

export interface UserChange {
  /** False if the account was in that state already. */
  changed: boolean;
  /** Their teams, whose keys and share links go on working. */
  teams: Team[];
}

/** Ends their sessions, their reset link, and the invitations from and to them. Memberships stay. */
export function disableUser(pool: Db, email: string): Promise<UserChange & { withdrawn: Invitation[] }> {
  return pool.transaction(async (db) => {
    const user = await lockUser(db, email);
    await db.delete(sessions).where(eq(sessions.userId, user.id));
    await db.delete(passwordResets).where(eq(passwordResets.userId, user.id));
    const actor = OPERATOR;
    const withdrawn = [
      ...(await endInvitations(db, eq(invitations.invitedBy, user.id), {
        actor,
        reason: 'its sender was disabled',
      })),
      ...(await endInvitations(db, eq(invitations.email, email), {
        actor,
        reason: 'its recipient was disabled',
      })),
    ];
    return { ...(await setDisabled(db, user, true)), withdrawn };
  });
}

export function enableUser(pool: Db, email: string): Promise<UserChange> {
  return pool.transaction(async (db) => setDisabled(db, await lockUser(db, email), false));
}

async function lockUser(db: Db, email: string): Promise<User> {
  const [user] = await db.select().from(users).where(eq(users.email, email)).for('no key update');
  if (!user) throw new Refusal('not_found', `There is no account for ${email}.`);
  return user;
}

async function setDisabled(db: Db, { id, email, disabledAt }: User, disabled: boolean): Promise<UserChange> {
  const teams = await listTeams(db, id);
  if (disabled === (disabledAt !== null)) return { changed: false, teams };
  await db
    .update(users)
    .set({ disabledAt: disabled ? sql`now()` : null })
    .where(eq(users.id, id));
  const action = disabled ? 'Disable an account' : 'Enable an account';
  for (const team of teams) await recordAudit(db, team.id, { actor: OPERATOR, action, about: [{ email }] });
  return { changed: true, teams };
}
