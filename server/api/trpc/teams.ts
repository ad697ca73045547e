import * as z from 'zod';
import { role } from '@/db/schema/teams';
import { listAudit, recordAudit } from '@/server/accounts/teams/audit';
import { deleteTeam } from '@/server/accounts/teams/delete';
import { invite, listInvitations, withdrawInvitation } from '@/server/accounts/teams/invitations';
import { changeMember, listMembers, transferTeam } from '@/server/accounts/teams/members';
import { createTeam, renameTeam } from '@/server/accounts/teams/teams';
import { capOf, listUsage } from '@/server/accounts/teams/usage';
import { mayCreateTeams, NO_NEW_TEAMS } from '@/server/accounts/users/policy';
import { emailSchema } from '@/server/accounts/users/users';
import { requiredLabel } from '@/server/model/labels/text';
import { Refusal } from '@/server/platform/refusal';
import { asTeamAdmin, asTeamMember, asTeamOwner, asUser, router } from './procedures';

const person = z.object({ email: emailSchema });
const personInRole = person.extend({ role: z.enum(role.enumValues) });

export const teamsRouter = router({
  create: asUser
    .input(z.object({ team: requiredLabel() }))
    .mutation(async ({ ctx: { services, visitor }, input }) => {
      if (!mayCreateTeams(services.settings, visitor)) throw new Refusal('forbidden', NO_NEW_TEAMS);
      const team = await createTeam(services.db, visitor.id, input.team);
      await recordAudit(services.db, team.id, {
        actor: visitor.email,
        action: 'Create the team',
        about: [{ name: team.name }],
      });
      return team;
    }),
  rename: asTeamAdmin
    .meta({ does: 'Rename the team' })
    .input(z.object({ name: requiredLabel() }))
    .mutation(({ ctx, input }) => renameTeam(ctx.services.db, input.teamId, input.name)),
  delete: asTeamOwner.mutation(({ ctx, input }) => deleteTeam(ctx.services.db, input.teamId)),

  members: asTeamMember.query(({ ctx, input }) => listMembers(ctx.services.db, input.teamId)),
  setRole: asTeamAdmin
    .meta({ does: "Change a member's role" })
    .input(personInRole)
    .mutation(({ ctx, input }) => changeMember(ctx.services.db, ctx.member, input.email, input.role)),
  remove: asTeamAdmin
    .meta({ does: 'Remove a member' })
    .input(person)
    .mutation(({ ctx, input }) => changeMember(ctx.services.db, ctx.member, input.email, undefined)),
  leave: asTeamMember
    .meta({ does: 'Leave the team' })
    .mutation(({ ctx }) => changeMember(ctx.services.db, ctx.member, ctx.member.email, undefined)),
  transfer: asTeamOwner
    .meta({ does: 'Hand the team over' })
    .input(person)
    .mutation(({ ctx, input }) => transferTeam(ctx.services.db, ctx.member, input.email)),

  invitations: asTeamAdmin.query(({ ctx, input }) => listInvitations(ctx.services.db, input.teamId)),
  invite: asTeamAdmin
    .meta({ does: 'Invite someone' })
    .input(personInRole)
    .mutation(({ ctx, input }) => invite(ctx.services, ctx.member, input)),
  withdraw: asTeamAdmin
    .meta({ does: 'Withdraw an invitation' })
    .input(person)
    .mutation(({ ctx, input }) => withdrawInvitation(ctx.services.db, input.teamId, input.email)),

  usage: asTeamMember.query(async ({ ctx: { services }, input }) => ({
    months: await listUsage(services.db, input.teamId),
    cap: await capOf(services.db, input.teamId, services.settings.monthlyEvents),
  })),
  audit: asTeamAdmin
    .input(z.object({ page: z.int().min(0).max(1e6) }))
    .query(({ ctx, input }) => listAudit(ctx.services.db, input.teamId, input.page)),
});
