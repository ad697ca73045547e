import * as z from 'zod';
import { countDeletion, deleteEvents } from '@/server/analytics/deletions/delete-events';
import { readDeletion, viewDeletion } from '@/server/analytics/deletions/deletion-input';
import { invalid } from '@/server/platform/refusal';
import { audited } from './audited';
import { asAppAdmin, router } from './procedures';

/** `deletion` is the body of the REST route. */
const withDeletion = asAppAdmin.input(z.object({ deletion: z.unknown() }));

export const deletionsRouter = router({
  count: withDeletion.query(async ({ ctx, input }) => ({
    events: await countDeletion(ctx.services, ctx.app, readDeletion(input.deletion)),
  })),

  create: withDeletion.use(audited('Delete events')).mutation(async ({ ctx, input }) => {
    const { dryRun, ...deletion } = readDeletion(input.deletion);
    if (dryRun) throw invalid('dryRun', 'dryRun: call deletions.count instead');
    return { ...viewDeletion(deletion), events: await deleteEvents(ctx.services, ctx.app, deletion) };
  }),
});
