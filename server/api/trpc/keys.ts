import { z } from 'zod';
import { createApiKey, listApiKeys, revokeApiKey } from '../../keys/api-keys';
import { SCOPE_NAMES } from '../../keys/scopes';
import { listSdkKeys } from '../../keys/sdk-keys';
import { requiredLabel } from '../../labels/text';
import { asAppViewer, asTeamAdmin, router } from './procedures';

export const keysRouter = router({
  sdkKeys: asAppViewer.query(({ ctx }) => listSdkKeys(ctx.services.db, ctx.app.id)),

  apiKeys: asTeamAdmin.query(({ ctx, input }) => listApiKeys(ctx.services.db, input.teamId)),
  createApiKey: asTeamAdmin
    .input(
      z.object({ name: requiredLabel(), scopes: z.array(z.enum(SCOPE_NAMES)).min(1, 'choose at least one') }),
    )
    .mutation(({ ctx, input }) => createApiKey(ctx.services.db, input.teamId, input)),
  revokeApiKey: asTeamAdmin
    .input(z.object({ keyId: z.uuid() }))
    .mutation(({ ctx, input }) => revokeApiKey(ctx.services.db, input.teamId, input.keyId)),
});
