import { EventEmitter, on } from 'node:events';
import * as z from 'zod';
import { appChanges, newAppInput } from '@/server/accounts/apps/app-input';
import { createApp } from '@/server/accounts/apps/create-app';
import { deleteApp } from '@/server/accounts/apps/delete-app';
import { updateApp } from '@/server/accounts/apps/update-app';
import { attempt } from '@/server/accounts/users/attempts';
import { createSampleApp } from '@/server/demo/create-sample-app';
import { viewApp } from '@/server/model/app';
import { asAppAdmin, asTeamAdmin, router } from './procedures';

/** The last one names the app. */
interface SampleProgress {
  fraction: number;
  appId?: string;
}

export const appsRouter = router({
  create: asTeamAdmin
    .meta({ does: 'Create an app' })
    .input(newAppInput)
    .mutation(async ({ ctx, input: { teamId, ...fields } }) =>
      viewApp(await createApp(ctx.services, teamId, fields)),
    ),

  createSample: asTeamAdmin
    .meta({ does: 'Create a sample app' })
    .input(newAppInput.pick({ timezone: true }))
    .mutation(async function* ({ ctx, input }): AsyncGenerator<SampleProgress> {
      // It takes a core for some seconds, which a public service cannot give without end.
      await attempt(ctx.services.db, `sample ${ctx.origin.address}`, 5);
      const progress = new EventEmitter();
      const steps = on(progress, 'step') as AsyncIterable<[SampleProgress]>;
      const step = (fraction: number, appId?: string): void =>
        void progress.emit('step', { fraction, appId });
      createSampleApp(ctx.services, input.teamId, { timezone: input.timezone, onProgress: step }).then(
        (app) => step(1, String(app.id)),
        // Nobody listens once the page has been closed, and an unheard error would end the process.
        (error: unknown) => progress.listenerCount('error') > 0 && progress.emit('error', error),
      );
      for await (const [next] of steps) {
        yield next;
        if (next.appId) return;
      }
    }),

  delete: asAppAdmin
    .meta({ does: 'Delete an app' })
    .mutation(({ ctx }) => deleteApp(ctx.services, ctx.app.id)),

  update: asAppAdmin
    .meta({ does: "Change an app's settings" })
    .input(z.object({ changes: appChanges }))
    .mutation(async ({ ctx, input }) => viewApp(await updateApp(ctx.services, ctx.app, input.changes))),
});
