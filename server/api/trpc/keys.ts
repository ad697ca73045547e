import * as z from 'zod';
import { apiKeyInput, createApiKey, listApiKeys, revokeApiKey } from '@/server/accounts/keys/api-keys';
import { listSdkKeys, revokeSdkKey, rotateSdkKey } from '@/server/accounts/keys/sdk-keys';
import { createShareLink, listShareLinks, revokeShareLink } from '@/server/accounts/keys/share-links';
import { requiredLabel } from '@/server/model/labels/text';
import { apnsKeyInput, deleteApnsKey, saveApnsKey, viewApnsKeys } from '@/server/push/apns-key';
import { asAppAdmin, asAppViewer, asTeamAdmin, router } from './procedures';

const forEnvironment = z.object({ environment: z.enum(['both', 'production', 'sandbox']) });
const byId = z.object({ id: z.uuid() });

export const keysRouter = router({
  sdkKeys: asAppViewer.query(({ ctx }) => listSdkKeys(ctx.services.db, ctx.app.id)),
  rotateSdkKey: asAppAdmin
    .meta({ does: 'Rotate the SDK key' })
    .input(z.object({ days: z.int().min(0).max(3650) }))
    .mutation(({ ctx, input }) => rotateSdkKey(ctx.services, ctx.app.id, input.days)),
  revokeSdkKey: asAppAdmin
    .meta({ does: 'Revoke an SDK key' })
    .input(z.object({ key: z.string() }))
    .mutation(({ ctx, input }) => revokeSdkKey(ctx.services, ctx.app.id, input.key)),

  apiKeys: asTeamAdmin.query(({ ctx, input }) => listApiKeys(ctx.services.db, input.teamId)),
  createApiKey: asTeamAdmin
    .meta({ does: 'Create an API key' })
    .input(apiKeyInput)
    .mutation(({ ctx, input }) => createApiKey(ctx.services.db, input.teamId, input)),
  revokeApiKey: asTeamAdmin
    .meta({ does: 'Revoke an API key' })
    .input(byId)
    .mutation(({ ctx, input }) => revokeApiKey(ctx.services.db, input.teamId, input.id)),

  apnsKeys: asAppAdmin.query(({ ctx }) => viewApnsKeys(ctx.services.sql, ctx.app.id)),
  setApnsKey: asAppAdmin
    .meta({ does: 'Set the APNs key' })
    .input(apnsKeyInput.extend(forEnvironment.shape))
    .mutation(({ ctx, input }) => saveApnsKey(ctx.services, ctx.app.id, input.environment, input)),
  deleteApnsKey: asAppAdmin
    .meta({ does: 'Remove the APNs key' })
    .input(forEnvironment)
    .mutation(({ ctx, input }) => deleteApnsKey(ctx.services.db, ctx.app.id, input.environment)),

  shareLinks: asAppAdmin.query(({ ctx }) => listShareLinks(ctx.services.db, ctx.app.id)),
  createShareLink: asAppAdmin
    .meta({ does: 'Create a share link' })
    .input(z.object({ name: requiredLabel() }))
    .mutation(({ ctx, input }) => createShareLink(ctx.services, ctx.app.id, input.name)),
  revokeShareLink: asAppAdmin
    .meta({ does: 'Revoke a share link' })
    .input(byId)
    .mutation(({ ctx, input }) => revokeShareLink(ctx.services.db, ctx.app.id, input.id)),
});
