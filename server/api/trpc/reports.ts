import { z } from 'zod';
import { readPulse } from '../../reports/pulse';
import { queryFor } from '../../reports/report-pool';
import { asAppViewer, router } from './procedures';

export const reportsRouter = router({
  /** Takes the query string of the REST route, so that a card and its API call cannot differ. */
  run: asAppViewer
    .input(z.object({ query: z.string() }))
    .query(({ ctx: { services, app }, input }) =>
      services.reports.run(app, queryFor(app, new URLSearchParams(input.query))),
    ),

  pulse: asAppViewer.query(({ ctx }) => readPulse(ctx.services.sql, ctx.app)),
});
