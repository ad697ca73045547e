import * as z from 'zod';
import { inspectUrl } from '@/server/links/inspect-url';
import { issueLink, previewLink } from '@/server/links/issue-link';
import { linkChanges, linkInput } from '@/server/links/link-input';
import { listLinks } from '@/server/links/list-links';
import { renameLink } from '@/server/links/rename-link';
import { revokeLink } from '@/server/links/revoke-link';
import { listSigningKeys, revokeSigningKey, rotateSigningKey } from '@/server/links/signing-keys';
import { MAX_URL_LENGTH } from '@/server/links/url';
import { requiredLabel } from '@/server/model/labels/text';
import { required } from '@/server/platform/required';
import { audited } from './audited';
import { asAppAdmin, asAppViewer, router } from './procedures';

export const linksRouter = router({
  list: asAppViewer.query(({ ctx }) => listLinks(ctx.services, ctx.app.id, { withRevoked: true })),
  issue: asAppAdmin
    .input(linkInput)
    .use(audited('Issue a signed link'))
    .mutation(({ ctx, input }) => issueLink(ctx.services, ctx.app.id, input)),
  preview: asAppAdmin
    .input(z.object({ fields: z.unknown() }))
    .query(({ ctx, input }) => previewLink(ctx.app.id, input.fields)),
  inspect: asAppViewer
    .input(
      z.object({ url: z.string().trim().max(MAX_URL_LENGTH, `is longer than ${MAX_URL_LENGTH} characters`) }),
    )
    .query(async ({ ctx, input }) =>
      inspectUrl(required(await ctx.services.senders.ofApp(ctx.app.id), 'the app'), input.url),
    ),
  rename: asAppAdmin
    .input(z.object({ linkId: requiredLabel(), ...linkChanges.shape }))
    .use(audited('Rename a link'))
    .mutation(({ ctx, input }) => renameLink(ctx.services, ctx.app.id, input.linkId, input.name)),
  revoke: asAppAdmin
    .input(z.object({ linkId: requiredLabel() }))
    .use(audited('Revoke a link'))
    .mutation(({ ctx, input }) => revokeLink(ctx.services.db, ctx.app.id, input.linkId)),

  signingKeys: asAppViewer.query(({ ctx }) => listSigningKeys(ctx.services.db, ctx.app.id)),
  rotateSigningKey: asAppAdmin
    .use(audited('Rotate to a new signing key'))
    .mutation(({ ctx }) => rotateSigningKey(ctx.services, ctx.app.id)),
  revokeSigningKey: asAppAdmin
    .input(z.object({ keyId: requiredLabel() }))
    .use(audited('Revoke a rotated signing key'))
    .mutation(({ ctx, input }) => revokeSigningKey(ctx.services.db, ctx.app.id, input.keyId)),
});
