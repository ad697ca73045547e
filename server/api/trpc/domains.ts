import * as z from 'zod';
import { domainInput, domainSettingsInput } from '@/server/links/domains/domain-input';
import { listDomains, registerDomain, removeDomain, updateDomain } from '@/server/links/domains/domains';
import { verifyDomain } from '@/server/links/domains/verify-domain';
import { asAppAdmin, asAppViewer, router } from './procedures';

const byId = z.object({ id: z.uuid() });

export const domainsRouter = router({
  list: asAppViewer.query(({ ctx }) => listDomains(ctx.services.db, ctx.app.id)),
  register: asAppAdmin
    .meta({ does: 'Register a link domain' })
    .input(domainInput)
    .mutation(({ ctx, input }) => registerDomain(ctx.services, ctx.app.id, input)),
  update: asAppAdmin
    .meta({ does: "Replace a link domain's settings" })
    .input(domainSettingsInput.extend(byId.shape))
    .mutation(({ ctx, input }) => updateDomain(ctx.services.db, ctx.app.id, input.id, input)),
  verify: asAppAdmin
    .meta({ does: 'Verify a link domain' })
    .input(byId)
    .mutation(({ ctx, input }) => verifyDomain(ctx.services, ctx.app.id, input.id)),
  remove: asAppAdmin
    .meta({ does: 'Remove a link domain' })
    .input(byId)
    .mutation(({ ctx, input }) => removeDomain(ctx.services.db, ctx.app.id, input.id)),
});
