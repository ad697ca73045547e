import * as z from 'zod';
import { readTapMap, saveTapMap, tapMapInput, tapMapKey } from '@/server/accounts/apps/tap-maps';
import { csvFile } from '@/server/analytics/reports/csv';
import { readDataVersion } from '@/server/analytics/reports/data-version';
import { queryFor } from '@/server/analytics/reports/report-query';
import { asAppAdmin, asAppReader, router } from './procedures';

/** The query string of the REST route, so that a card and its API call cannot differ. */
const withQuery = asAppReader
  .input(z.object({ query: z.string() }))
  .use(({ ctx, input, next }) =>
    next({ ctx: { asked: queryFor(ctx.app, new URLSearchParams(input.query)) } }),
  );

export const reportsRouter = router({
  run: withQuery.query(({ ctx: { services, app, asked } }) => services.reports.run(app, asked)),
  csv: withQuery.query(async ({ ctx: { services, app, asked } }) =>
    csvFile(
      [...asked.by, ...asked.metrics],
      (await services.reports.run(app, { ...asked, limit: Infinity })).rows,
    ),
  ),
  dataVersion: asAppReader.query(({ ctx }) => readDataVersion(ctx.services, ctx.app)),

  tapMap: asAppReader
    .input(tapMapKey)
    .query(({ ctx, input }) => readTapMap(ctx.services.db, ctx.app.id, input)),
  saveTapMap: asAppAdmin
    .meta({ does: "Place a tap map's regions" })
    .input(tapMapInput)
    .mutation(({ ctx, input }) => saveTapMap(ctx.services.db, ctx.app.id, input)),
});
