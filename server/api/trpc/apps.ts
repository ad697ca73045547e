import { EventEmitter, on } from 'node:events';
import * as z from 'zod';
import { countUnsignedTaps, readAppContents, readExpiry } from '@/server/accounts/apps/app-contents';
import { appChanges, newAppInput } from '@/server/accounts/apps/app-input';
import { createApp } from '@/server/accounts/apps/create-app';
import { deleteApp } from '@/server/accounts/apps/delete-app';
import { updateApp } from '@/server/accounts/apps/update-app';
import { attempt } from '@/server/accounts/users/attempts';
import type { Services } from '@/server/boot/services';
import { createSampleApp, fillSampleApp } from '@/server/demo/create-sample-app';
import { type App, viewApp } from '@/server/model/app';
import { logFailure } from '@/server/platform/periodic-task';
import { audited } from './audited';
import { asAppAdmin, asAppViewer, asTeamAdmin, router } from './procedures';

/** The last one names the app. */
interface SampleProgress {
  fraction: number;
  appId?: string;
}

/** The filling begins at once, and goes on whether or not anyone reads its progress. */
function fillWithProgress(services: Services, app: App): AsyncGenerator<SampleProgress> {
  const progress = new EventEmitter();
  const steps = on(progress, 'step', { close: ['end'] }) as AsyncIterable<[number]>;
  const filled = fillSampleApp(services, app, (fraction) => progress.emit('step', fraction));
  void filled.catch(logFailure('Filling a sample app')).finally(() => progress.emit('end'));
  return (async function* () {
    for await (const [fraction] of steps) yield { fraction };
    await filled;
    yield { fraction: 1, appId: String(app.id) };
  })();
}

export const appsRouter = router({
  read: asAppViewer.query(({ ctx }) => viewApp(ctx.app)),

  contents: asAppAdmin.query(({ ctx }) => ctx.services.reports.readLatest(ctx.app, readAppContents)),

  expiry: asAppAdmin
    .input(z.object({ retentionDays: z.int().min(1) }))
    .query(({ ctx, input }) =>
      ctx.services.reports.readLatest(ctx.app, (snapshot) =>
        readExpiry(snapshot, ctx.app, input.retentionDays),
      ),
    ),

  unsignedTaps: asAppAdmin.query(({ ctx }) => ctx.services.reports.readLatest(ctx.app, countUnsignedTaps)),

  create: asTeamAdmin
    .input(newAppInput)
    .use(audited('Create an app'))
    .mutation(async ({ ctx, input: { teamId, ...fields } }) =>
      viewApp(await createApp(ctx.services, teamId, fields)),
    ),

  createSample: asTeamAdmin
    .input(newAppInput.pick({ timezone: true }))
    .mutation(async ({ ctx, input: { teamId, timezone } }) => {
      // It takes a core for some seconds, which a public service cannot give without end.
      await attempt(ctx.services.db, `sample ${ctx.origin.address}`, 5);
      const app = await ctx.commit('Create a sample app', (services) =>
        createSampleApp(services, teamId, timezone),
      );
      return fillWithProgress(ctx.services, app);
    }),

  delete: asAppAdmin
    .use(audited('Delete an app'))
    .mutation(({ ctx }) => deleteApp(ctx.services.db, ctx.app.id)),

  update: asAppAdmin
    .input(z.object({ changes: appChanges }))
    .use(audited("Change an app's settings"))
    .mutation(async ({ ctx, input }) => viewApp(await updateApp(ctx.services.db, ctx.app, input.changes))),
});
