// Anyone can make an account with another's address, by an open sign-up or by inviting that address themselves.
import { and, eq, lt, sql } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { invitations, memberships, sessions, users } from '@/db/schema/teams';
import { endInvitations } from '../teams/open-invitations';

/** Hands an unverified account to whoever has just proved its address. Its last holder keeps no way in. */
export function claimAccount(pool: Db, userId: string): Promise<void> {
  return pool.transaction(async (db) => {
    const [claimed] = await db
      .update(users)
      .set({ verified: true, claimedAt: sql`now()`, passwordHash: null })
      .where(and(eq(users.id, userId), eq(users.verified, false)))
      .returning();
    if (!claimed) return;
    await db.delete(sessions).where(eq(sessions.userId, userId));
    await endInvitations(db, eq(invitations.invitedBy, userId), {
      actor: claimed.email,
      reason: "it was sent before its sender's address was verified",
    });
  });
}

/** Such a team may be the last holder's, who could still have its keys or another account in it. */
export async function joinedBeforeClaim(db: Db, userId: string, teamId: string): Promise<boolean> {
  const rows = await db
    .select({ id: users.id })
    .from(memberships)
    .innerJoin(users, eq(users.id, memberships.userId))
    .where(
      and(eq(users.id, userId), eq(memberships.teamId, teamId), lt(memberships.createdAt, users.claimedAt)),
    );
  return rows.length > 0;
}
