import { z } from 'zod';
import { requiredLabel } from '../../labels/text';
import { createTeam } from '../../teams/teams';
import { asUser, router } from './procedures';

export const teamsRouter = router({
  create: asUser
    .input(z.object({ team: requiredLabel() }))
    .mutation(({ ctx, input }) => createTeam(ctx.services.db, ctx.visitor.id, input.team)),
});
