import * as z from 'zod';
import { experimentChanges, newExperimentInput } from '@/server/accounts/apps/experiment-input';
import { readExperimentResult } from '@/server/accounts/apps/experiment-results';
import {
  createExperiment,
  deleteExperiment,
  listExperiments,
  updateExperiment,
} from '@/server/accounts/apps/experiments';
import { insightCsv } from '@/server/analytics/insight-csv';
import { audited } from './audited';
import { asAppAdmin, asAppReader, router } from './procedures';

const one = z.object({ id: z.string() });

const withResult = asAppReader
  .input(one.extend({ debug: z.boolean() }))
  .use(async ({ ctx: { services, app }, input, next }) => {
    const { result } = await readExperimentResult(services, app, input.id, input.debug);
    return next({ ctx: { result } });
  });

export const experimentsRouter = router({
  list: asAppReader.query(({ ctx }) => listExperiments(ctx.services.db, ctx.app.id)),
  result: withResult.query(({ ctx }) => ctx.result),
  csv: withResult.query(({ ctx }) => insightCsv('experiment', ctx.result)),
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
