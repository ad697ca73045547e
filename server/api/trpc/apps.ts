import { EventEmitter, on } from 'node:events';
import { z } from 'zod';
import { viewApp } from '../../apps/app';
import { appChanges, newAppInput } from '../../apps/app-input';
import { createApp } from '../../apps/create-app';
import { updateApp } from '../../apps/update-app';
import { createSampleApp } from '../../demo/create-sample-app';
import { asAppAdmin, asTeamAdmin, router } from './procedures';

/** The last one names the app. */
interface SampleProgress {
  fraction: number;
  appId?: string;
}

export const appsRouter = router({
  create: asTeamAdmin
    .input(newAppInput)
    .mutation(async ({ ctx, input: { teamId, ...fields } }) =>
      viewApp(await createApp(ctx.services, teamId, fields)),
    ),

  createSample: asTeamAdmin.input(newAppInput.pick({ timezone: true })).mutation(async function* ({
    ctx,
    input,
  }): AsyncGenerator<SampleProgress> {
    const progress = new EventEmitter();
    const steps = on(progress, 'step') as AsyncIterable<[SampleProgress]>;
    const step = (fraction: number, appId?: string): void => void progress.emit('step', { fraction, appId });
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

  update: asAppAdmin
    .input(z.object({ changes: appChanges }))
    .mutation(async ({ ctx, input }) => viewApp(await updateApp(ctx.services, ctx.app, input.changes))),
});
