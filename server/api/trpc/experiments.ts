import * as z from 'zod';
import { experimentChanges, newExperimentInput } from '@/server/accounts/apps/experiment-input';
import { readExperimentResult } from '@/server/accounts/apps/experiment-results';
import {
  createExperiment,
  deleteExperiment,
  listExperiments,
  updateExperiment,
} from '@/server/accounts/apps/experiments';
import { audited } from './audited';
import { asAppAdmin, asAppReader, router } from './procedures';

const one = z.object({ id: z.string() });

export const experimentsRouter = router({
  list: asAppReader.query(({ ctx }) => listExperiments(ctx.services.db, ctx.app.id)),
  result: asAppReader.input(one.extend({ query: z.string() })).query(async ({ ctx, input }) => {
    const { result } = await readExperimentResult(
      ctx.services,
      ctx.app,
      input.id,
      new URLSearchParams(input.query),
    );
    return result;
  }),
  create: asAppAdmin
    .input(newExperimentInput)
    .use(audited('Start an experiment'))
    .mutation(({ ctx, input }) => createExperiment(ctx.services.db, ctx.app.id, input)),
  update: asAppAdmin
    .input(one.extend({ changes: experimentChanges }))
    .use(audited('Stop an experiment or ship an arm'))
    .mutation(({ ctx, input }) => updateExperiment(ctx.services.db, ctx.app.id, input.id, input.changes)),
  delete: asAppAdmin
    .input(one)
    .use(audited('Delete an experiment'))
    .mutation(({ ctx, input }) => deleteExperiment(ctx.services.db, ctx.app.id, input.id)),
});
