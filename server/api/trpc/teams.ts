import { z } from 'zod';
import { role } from '@/db/schema/teams';
import { requiredLabel } from '../../labels/text';
import { Refusal } from '../../runtime/refusal';
import { listAudit, recordAudit } from '../../teams/audit';
import { deleteTeam } from '../../teams/delete';
import { invite, listInvitations, withdrawInvitation } from '../../teams/invitations';
import { changeMember, listMembers, transferTeam } from '../../teams/members';
import { mayCreateTeams, NO_NEW_TEAMS } from '../../teams/policy';
import { createTeam, renameTeam } from '../../teams/teams';
import { capOf, listUsage } from '../../teams/usage';
import { emailSchema } from '../../teams/users';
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
