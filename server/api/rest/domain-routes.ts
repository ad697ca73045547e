import * as z from 'zod';
import { ASSOCIATION_FILES, type FileName } from '@/server/links/domains/association-files';
import { domainInput, domainSettingsInput } from '@/server/links/domains/domain-input';
import {
  domainSchema,
  getDomain,
  listDomains,
  registerDomain,
  removeDomain,
  updateDomain,
} from '@/server/links/domains/domains';
import { verifyDomain } from '@/server/links/domains/verify-domain';
import { parse } from '@/server/platform/refusal';
import { type Route, route } from './route';

function fileRoute(operationId: string, name: FileName, response: z.ZodType): Route {
  return route({
    operationId,
    method: 'GET',
    path: `/api/v1/apps/:appId/domains/:domainId/${name}`,
    summary: `Download ${name}`,
    description: 'For hosting it yourself. The domain need not be verified.',
    access: 'app',
    scope: 'links:read',
    response,
    handle: async ({ services, params }, app) => ({
      headers: { 'content-disposition': `attachment; filename="${name}"` },
      json: ASSOCIATION_FILES[name](await getDomain(services.db, app.id, params.domainId ?? '')),
    }),
  });
}

export const domainRoutes: Route[] = [
  route({
    operationId: 'registerDomain',
    method: 'POST',
    path: '/api/v1/apps/:appId/domains',
    summary: 'Register a link domain',
    access: 'app',
    scope: 'links:write',
    body: domainInput,
    response: domainSchema,
    statuses: { 201: 'The domain, with the TXT record that will verify it.' },
    handle: async ({ services, body }, app) => ({
      status: 201,
      json: await registerDomain(services, app.id, parse(domainInput, body)),
    }),
  }),
  route({
    operationId: 'listDomains',
    method: 'GET',
    path: '/api/v1/apps/:appId/domains',
    summary: 'List link domains',
    access: 'app',
    scope: 'links:read',
    response: z.object({ domains: z.array(domainSchema) }),
    handle: async ({ services }, app) => ({ json: { domains: await listDomains(services.db, app.id) } }),
  }),
  route({
    operationId: 'updateDomain',
    method: 'PUT',
    path: '/api/v1/apps/:appId/domains/:domainId',
    summary: "Replace a link domain's settings",
    access: 'app',
    scope: 'links:write',
    body: domainSettingsInput,
    response: domainSchema,
    async handle({ services, body, params }, app) {
      const given = parse(domainSettingsInput, body);
      return { json: await updateDomain(services.db, app.id, params.domainId ?? '', given) };
    },
  }),
  route({
    operationId: 'verifyDomain',
    method: 'POST',
    path: '/api/v1/apps/:appId/domains/:domainId/verify',
    summary: 'Verify a link domain',
    description: 'Looks for its TXT record, and answers 409 if it is not there.',
    access: 'app',
    scope: 'links:write',
    response: domainSchema,
    handle: async ({ services, params }, app) => ({
      json: await verifyDomain(services, app.id, params.domainId ?? ''),
    }),
  }),
  route({
    operationId: 'removeDomain',
    method: 'DELETE',
    path: '/api/v1/apps/:appId/domains/:domainId',
    summary: 'Remove a link domain',
    access: 'app',
    scope: 'links:write',
    statuses: { 204: 'Removed.' },
    async handle({ services, params }, app) {
      await removeDomain(services.db, app.id, params.domainId ?? '');
      return { status: 204 };
    },
  }),
  fileRoute('getAppleAssociation', 'apple-app-site-association', z.looseObject({})),
  fileRoute('getAssetLinks', 'assetlinks.json', z.array(z.looseObject({}))),
];
