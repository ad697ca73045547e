import * as z from 'zod';
import { channelsInput, readChannels, saveChannels } from '@/server/analytics/alerts/channels';
import { INSIGHT_NAMES } from '@/server/analytics/insights/insight-query';
import { audited } from './audited';
import { asAppAdmin, asAppReader, router } from './procedures';

const withInsight = asAppReader
  .input(z.object({ name: z.enum(INSIGHT_NAMES), query: z.string() }))
  .use(async ({ ctx, input, next }) =>
    next({
      ctx: {
        insight: await ctx.services.reports.insight(ctx.app, input.name, new URLSearchParams(input.query)),
      },
    }),
  );

export const insightsRouter = router({
  run: withInsight.query(({ ctx }) => ctx.insight),

  alertChannels: asAppAdmin.query(({ ctx }) => readChannels(ctx.services, ctx.app.id)),
  setAlertChannels: asAppAdmin
    .input(channelsInput)
    .use(audited('Change where alerts go'))
    .mutation(({ ctx, input }) => saveChannels(ctx.services, ctx.app.id, input)),
});
