import { asc } from 'drizzle-orm';
import type { Db } from '@/db/connect';
import { teams } from '@/db/schema/teams';
import { listTeams } from '@/server/accounts/teams/teams';
import { findUser } from '@/server/accounts/users/users';
import { invalid } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';

type NamedTeam = Pick<typeof teams.$inferSelect, 'id' | 'name'>;

export interface TeamWish {
  email?: string;
  /** A name or an id. */
  team?: string;
}

/** The oldest team that fits. With no team at all, makes one that the first account will own. */
export async function teamForSample(db: Db, { email, team }: TeamWish): Promise<NamedTeam> {
  const candidates = email
    ? await teamsOf(db, email)
    : await db.select().from(teams).orderBy(asc(teams.createdAt));
  const fitting = candidates.filter(({ id, name }) => !team || team === id || team === name);
  if (team && !email && fitting.length > 1)
    throw invalid('team', `Several teams are named "${team}". Add --email with a member's address.`);
  if (fitting[0]) return fitting[0];
  if (team && candidates.length > 0)
    throw invalid(
      'team',
      `There is no team "${team}"${email ? ` with ${email} in it` : ''}. Check the name.`,
    );

  const [made] = await db
    .insert(teams)
    .values({ name: team ?? 'Sample team' })
    .returning();
  return required(made, 'the new team');
}

async function teamsOf(db: Db, email: string): Promise<NamedTeam[]> {
  const user = await findUser(db, email);
  if (!user)
    throw invalid('email', `No account has the address ${email}. Sign up first, or leave out --email.`);
  const own = await listTeams(db, user.id);
  if (own.length === 0) throw invalid('email', `${email} is in no team. Create one in the dashboard first.`);
  return own;
}
