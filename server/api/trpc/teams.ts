import * as z from 'zod';
import { role } from '@/db/schema/teams';
import { listAudit, recordAudit } from '@/server/accounts/teams/audit';
import { deleteTeam, readTeamContents } from '@/server/accounts/teams/delete';
import { createInvitation, sendInvitation, withdrawInvitation } from '@/server/accounts/teams/invitations';
import { changeMember, listMembers, transferTeam } from '@/server/accounts/teams/members';
import { listInvitations } from '@/server/accounts/teams/open-invitations';
import { createTeam, renameTeam } from '@/server/accounts/teams/teams';
import { capOf, listUsage } from '@/server/accounts/teams/usage';
import { mayCreateTeams, NO_NEW_TEAMS } from '@/server/accounts/users/policy';
import { emailSchema } from '@/server/accounts/users/users';
import { requiredLabel } from '@/server/model/labels/text';
import { Refusal } from '@/server/platform/refusal';
import { audited } from './audited';
import { asTeamAdmin, asTeamMember, asTeamOwner, asUser, router } from './procedures';

const person = z.object({ email: emailSchema });
const personInRole = person.extend({ role: z.enum(role.enumValues) });

export const teamsRouter = router({
  create: asUser
    .input(z.object({ team: requiredLabel() }))
    .mutation(async ({ ctx: { services, visitor }, input }) => {
      if (!mayCreateTeams(services.settings, visitor)) throw new Refusal('forbidden', NO_NEW_TEAMS);
      return services.db.transaction(async (db) => {
        const team = await createTeam(db, visitor.id, input.team);
        const about = [{ name: team.name }];
        await recordAudit(db, team.id, { actor: visitor.email, action: 'Create the team', about });
        return team;
      });
    }),
  rename: asTeamAdmin
    .input(z.object({ name: requiredLabel() }))
    .use(audited('Rename the team'))
    .mutation(({ ctx, input }) => renameTeam(ctx.services.db, input.teamId, input.name)),
  contents: asTeamOwner.query(({ ctx, input }) => readTeamContents(ctx.services.db, input.teamId)),
  delete: asTeamOwner
    .use(audited('Delete the team'))
    .mutation(({ ctx, input }) => deleteTeam(ctx.services.db, input.teamId)),

  members: asTeamMember.query(({ ctx, input }) => listMembers(ctx.services.db, input.teamId)),
  setRole: asTeamAdmin
    .input(personInRole)
    .use(audited("Change a member's role"))
    .mutation(({ ctx, input }) => changeMember(ctx.services.db, ctx.member, input.email, input.role)),
  remove: asTeamAdmin
    .input(person)
    .use(audited('Remove a member'))
    .mutation(({ ctx, input }) => changeMember(ctx.services.db, ctx.member, input.email, undefined)),
  leave: asTeamMember
    .use(audited('Leave the team'))
    .mutation(({ ctx }) => changeMember(ctx.services.db, ctx.member, ctx.member.email, undefined)),
  transfer: asTeamOwner
    .input(person)
    .use(audited('Hand the team over'))
    .mutation(({ ctx, input }) => transferTeam(ctx.services.db, ctx.member, input.email)),

  invitations: asTeamAdmin.query(({ ctx, input }) => listInvitations(ctx.services.db, input.teamId)),
  invite: asTeamAdmin.input(personInRole).mutation(async ({ ctx, input }) => {
    const token = await ctx.commit(
      'Invite someone',
      ({ db }) => createInvitation(db, ctx.member, input),
      () => [input],
    );
    return sendInvitation(ctx.services, token);
  }),
  withdraw: asTeamAdmin
    .input(person)
    .use(audited('Withdraw an invitation'))
    .mutation(({ ctx, input }) => withdrawInvitation(ctx.services.db, input.teamId, input.email)),

  usage: asTeamMember.query(async ({ ctx: { services }, input }) => ({
    months: await listUsage(services.db, input.teamId),
    cap: await capOf(services.db, input.teamId, services.settings.monthlyEvents),
  })),
  audit: asTeamAdmin
    .input(z.object({ page: z.int().min(0).max(1e6) }))
    .query(({ ctx, input }) => listAudit(ctx.services.db, input.teamId, input.page)),
});
