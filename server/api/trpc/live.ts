import { readLive } from '@/server/ingest/live/read-live';
import { readSetupProgress } from '@/server/ingest/live/setup-progress';
import { asAppViewer, router } from './procedures';

export const liveRouter = router({
  recent: asAppViewer.query(async ({ ctx }) => {
    await ctx.services.journal.flush(ctx.app.id);
    return readLive(ctx.services, ctx.app);
  }),
  progress: asAppViewer.query(({ ctx }) => readSetupProgress(ctx.services, ctx.app)),
});
