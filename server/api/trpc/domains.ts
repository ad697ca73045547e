import * as z from 'zod';
import { domainInput, domainSettingsInput } from '@/server/links/domains/domain-input';
import {
  getDomain,
  listDomains,
  registerDomain,
  removeDomain,
  updateDomain,
} from '@/server/links/domains/domains';
import { verifyDomain } from '@/server/links/domains/verify-domain';
import { parse } from '@/server/platform/refusal';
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
    .input(byId.extend({ changes: z.partialRecord(domainSettingsInput.keyof(), z.unknown()) }))
    .use(audited("Change a link domain's settings"))
    .mutation(async ({ ctx: { services, app }, input: { id, changes } }) => {
      const stored = await getDomain(services.db, app.id, id);
      return updateDomain(services.db, app.id, id, parse(domainSettingsInput, { ...stored, ...changes }));
    }),
  verify: asAppAdmin
    .input(byId)
    .use(audited('Verify a link domain'))
    .mutation(({ ctx, input }) => verifyDomain(ctx.services, ctx.app.id, input.id)),
  remove: asAppAdmin
    .input(byId)
    .use(audited('Remove a link domain'))
    .mutation(({ ctx, input }) => removeDomain(ctx.services.db, ctx.app.id, input.id)),
});
