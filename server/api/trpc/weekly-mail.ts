import * as z from 'zod';
import {
  isSubscribed,
  setSubscribed,
  UNKNOWN_LINK,
  unsubscribe,
} from '@/server/analytics/weekly/subscriptions';
import { Refusal } from '@/server/platform/refusal';
import { asAnyone, asAppViewer, router } from './procedures';

export const weeklyMailRouter = router({
  read: asAppViewer.query(async ({ ctx: { services, app, visitor } }) => ({
    subscribed: await isSubscribed(services.db, app, visitor.id),
    canMail: services.sendMail !== undefined,
  })),
  set: asAppViewer
    .input(z.object({ subscribed: z.boolean() }))
    .mutation(({ ctx: { services, app, visitor }, input }) => {
      if (input.subscribed && !services.sendMail)
        throw new Refusal('conflict', 'This Tessera cannot send mail. Its operator must set SMTP_URL.');
      return setSubscribed(services.db, app, visitor.id, input.subscribed);
    }),
  stop: asAnyone.input(z.object({ token: z.string() })).mutation(async ({ ctx, input }) => {
    if (!(await unsubscribe(ctx.services.db, input.token))) throw new Refusal('not_found', UNKNOWN_LINK);
  }),
});
