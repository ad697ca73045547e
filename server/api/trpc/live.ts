import { readLive } from '@/server/ingest/live/read-live';
import { readSetupProgress } from '@/server/ingest/live/setup-progress';
import { asAppViewer, router } from './procedures';

export const liveRouter = router({
  recent: asAppViewer.query(({ ctx }) => readLive(ctx.services, ctx.app.id)),
  progress: asAppViewer.query(({ ctx }) => readSetupProgress(ctx.services, ctx.app)),
});
