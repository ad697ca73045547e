import * as z from 'zod';
import { apiKeyInput, createApiKey, listApiKeys, revokeApiKey } from '@/server/accounts/keys/api-keys';
import { listSdkKeys, revokeSdkKey, rotateSdkKey } from '@/server/accounts/keys/sdk-keys';
import { createShareLink, listShareLinks, revokeShareLink } from '@/server/accounts/keys/share-links';
import { requiredLabel } from '@/server/model/labels/text';
import { parse } from '@/server/platform/refusal';
import { apnsKeyInput, deleteApnsKey, saveApnsKey, viewApnsKeys } from '@/server/push/apns-key';
import { countWaitingPushes } from '@/server/push/count-waiting';
import { audited } from './audited';
import { asAppAdmin, asAppViewer, asTeamAdmin, router } from './procedures';

const forEnvironment = z.object({ environment: z.enum(['both', 'production', 'sandbox']) });
const byId = z.object({ id: z.uuid() });

export const keysRouter = router({
  sdkKeys: asAppViewer.query(({ ctx }) => listSdkKeys(ctx.services.db, ctx.app.id)),
  rotateSdkKey: asAppAdmin
    .input(z.object({ days: z.int().min(0).max(3650) }))
    .use(audited('Rotate the SDK key'))
    .mutation(({ ctx, input }) => rotateSdkKey(ctx.services.db, ctx.app.id, input.days)),
  revokeSdkKey: asAppAdmin
    .input(z.object({ key: z.string() }))
    .use(audited('Revoke an SDK key'))
    .mutation(({ ctx, input }) => revokeSdkKey(ctx.services.db, ctx.app.id, input.key)),

  apiKeys: asTeamAdmin.query(({ ctx, input }) => listApiKeys(ctx.services.db, input.teamId)),
  createApiKey: asTeamAdmin
    .input(apiKeyInput)
    .use(audited('Create an API key'))
    .mutation(({ ctx, input }) => createApiKey(ctx.services.db, input.teamId, input)),
  revokeApiKey: asTeamAdmin
    .input(byId)
    .use(audited('Revoke an API key'))
    .mutation(({ ctx, input }) => revokeApiKey(ctx.services.db, input.teamId, input.id)),

  apnsKeys: asAppAdmin.query(({ ctx }) => viewApnsKeys(ctx.services.sql, ctx.app.id)),
  setApnsKey: asAppAdmin
    .input(apnsKeyInput.partial({ teamId: true, keyId: true, bundleId: true }).extend(forEnvironment.shape))
    .use(audited('Set the APNs key'))
    .mutation(async ({ ctx: { services, app }, input }) => {
      const stored = (await viewApnsKeys(services.sql, app.id))[input.environment];
      return saveApnsKey(services, app.id, input.environment, parse(apnsKeyInput, { ...stored, ...input }));
    }),
  waitingPushes: asAppAdmin.query(({ ctx }) => countWaitingPushes(ctx.services.sql, ctx.app.id)),
  deleteApnsKey: asAppAdmin
    .input(forEnvironment)
    .use(audited('Remove the APNs key'))
    .mutation(({ ctx, input }) => deleteApnsKey(ctx.services.db, ctx.app.id, input.environment)),

  shareLinks: asAppAdmin.query(({ ctx }) => listShareLinks(ctx.services.db, ctx.app.id)),
  createShareLink: asAppAdmin
    .input(z.object({ name: requiredLabel() }))
    .use(audited('Create a share link'))
    .mutation(({ ctx, input }) => createShareLink(ctx.services, ctx.app.id, input.name)),
  revokeShareLink: asAppAdmin
    .input(byId)
    .use(audited('Revoke a share link'))
    .mutation(({ ctx, input }) => revokeShareLink(ctx.services.db, ctx.app.id, input.id)),
});
