import * as z from 'zod';
import { deleteView, listViews, savedViewInput, saveView } from '@/server/accounts/apps/saved-views';
import { readTapMapImage, saveTapMapImage, tapMapImageInput } from '@/server/accounts/apps/tap-map-images';
import { readTapMap, saveTapMap, tapMapInput, tapMapKey } from '@/server/accounts/apps/tap-maps';
import { readDataVersion } from '@/server/analytics/reports/data-version';
import { queryFor } from '@/server/analytics/reports/report-query';
import { teamTaskFor } from '@/server/analytics/reports/team-query';
import { listApps } from '@/server/model/app';
import { audited } from './audited';
import { asAppAdmin, asAppReader, asAppViewer, asTeamMember, router } from './procedures';

/** The query string of the REST route, so that a card and its API call cannot differ. */
const withQuery = asAppReader
  .input(z.object({ query: z.string() }))
  .use(({ ctx, input, next }) =>
    next({ ctx: { asked: queryFor(ctx.app, new URLSearchParams(input.query)) } }),
  );

const withTeamQuery = asTeamMember
  .input(z.object({ query: z.string() }))
  .use(async ({ ctx, input, next }) => {
    const apps = await listApps(ctx.services.db, input.teamId);
    return next({ ctx: { task: teamTaskFor(apps, new URLSearchParams(input.query)) } });
  });

export const reportsRouter = router({
  run: withQuery.query(({ ctx: { services, app, asked } }) => services.reports.run(app, asked)),
  team: withTeamQuery.query(({ ctx: { services, task }, input }) =>
    services.reports.team(input.teamId, task),
  ),
  dataVersion: asAppReader.query(({ ctx }) => readDataVersion(ctx.services, ctx.app)),
  names: asAppReader
    .input(z.object({ debug: z.boolean() }))
    .query(({ ctx, input }) => ctx.services.reports.names(ctx.app, input.debug)),

  tapMap: asAppReader
    .input(tapMapKey)
    .query(({ ctx, input }) => readTapMap(ctx.services.db, ctx.app.id, input)),
  saveTapMap: asAppAdmin
    .input(tapMapInput)
    .use(audited("Place a tap map's regions"))
    .mutation(({ ctx, input }) => saveTapMap(ctx.services.db, ctx.app.id, input)),
  tapMapImage: asAppReader
    .input(tapMapKey)
    .query(({ ctx, input }) => readTapMapImage(ctx.services.db, ctx.app.id, input)),
  saveTapMapImage: asAppAdmin
    .input(tapMapImageInput)
    .use(audited("Change a tap map's screenshot"))
    .mutation(({ ctx, input }) => saveTapMapImage(ctx.services.db, ctx.app.id, input)),

  views: asAppViewer.query(({ ctx }) => listViews(ctx.services.db, ctx.app.id)),
  saveView: asAppAdmin
    .input(savedViewInput)
    .use(audited('Save a view'))
    .mutation(({ ctx, input }) => saveView(ctx.services.db, ctx.app.id, input)),
  deleteView: asAppAdmin
    .input(savedViewInput.pick({ page: true, name: true }))
    .use(audited('Delete a saved view'))
    .mutation(({ ctx, input }) => deleteView(ctx.services.db, ctx.app.id, input)),
});
