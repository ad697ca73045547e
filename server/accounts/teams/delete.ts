import { eq } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { usage } from '@/db/schema/rollups';
import { teams, users } from '@/db/schema/teams';
import { Refusal } from '@/server/platform/refusal';
import type { Visitor } from '../users/sessions';
import { recordAudit } from './audit';
import { isActiveOwner, lockMembers } from './members';
import { listTeams } from './teams';

/** Its apps go with it, and the fold then deletes their data. */
export async function deleteTeam(db: Db, teamId: string): Promise<void> {
  await db.delete(teams).where(eq(teams.id, teamId));
  await db.delete(usage).where(eq(usage.teamId, teamId));
}

/** Teams that have nobody else go too. */
export function deleteAccount(pool: Db, { id, email }: Visitor): Promise<void> {
  return pool.transaction(async (db) => {
    for (const team of await listTeams(db, id)) {
      const others = (await lockMembers(db, team.id)).filter((member) => member.id !== id);
      if (others.length === 0) await deleteTeam(db, team.id);
      else if (team.role !== 'owner' || others.some(isActiveOwner))
        await recordAudit(db, team.id, { actor: email, action: 'Delete their account', about: [] });
      else
        throw new Refusal(
          'conflict',
          `You are the last owner of "${team.name}". Hand it over or delete it first.`,
        );
    }
    await db.delete(users).where(eq(users.id, id));
  });
}
