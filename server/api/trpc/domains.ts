import * as z from 'zod';
import { domainInput, domainSettingsInput } from '@/server/links/domains/domain-input';
import { listDomains, registerDomain, removeDomain, updateDomain } from '@/server/links/domains/domains';
import { verifyDomain } from '@/server/links/domains/verify-domain';
import { audited } from './audited';
import { asAppAdmin, asAppViewer, router } from './procedures';

const byId = z.object({ id: z.uuid() });

export const domainsRouter = router({
  list: asAppViewer.query(({ ctx }) => listDomains(ctx.services.db, ctx.app.id)),
  register: asAppAdmin
    .input(domainInput)
    .use(audited('Register a link domain'))
    .mutation(({ ctx, input }) => registerDomain(ctx.services, ctx.app.id, input)),
  update: asAppAdmin
    .input(domainSettingsInput.extend(byId.shape))
    .use(audited("Replace a link domain's settings"))
    .mutation(({ ctx, input }) => updateDomain(ctx.services.db, ctx.app.id, input.id, input)),
  verify: asAppAdmin
    .input(byId)
    .use(audited('Verify a link domain'))
    .mutation(({ ctx, input }) => verifyDomain(ctx.services, ctx.app.id, input.id)),
  remove: asAppAdmin
    .input(byId)
    .use(audited('Remove a link domain'))
    .mutation(({ ctx, input }) => removeDomain(ctx.services.db, ctx.app.id, input.id)),
});
