import * as z from 'zod';
import { readChoice } from '@/server/analytics/reports/selection';
import { issueLink } from '@/server/links/issue-link';
import { linkChanges, linkInput, warningsForFields } from '@/server/links/link-input';
import { listLinks } from '@/server/links/list-links';
import { renameLink } from '@/server/links/rename-link';
import { revokeLink } from '@/server/links/revoke-link';
import { listSigningKeys, revokeSigningKey, rotateSigningKey } from '@/server/links/signing-keys';
import { parse } from '@/server/platform/refusal';
import { type Route, route } from './route';
import { linkSchema, signingKeySchema } from './schemas';

export const linkRoutes: Route[] = [
  route({
    operationId: 'issueLink',
    method: 'POST',
    path: '/api/v1/apps/:appId/links',
    summary: 'Issue a signed link',
    access: 'app',
    scope: 'links:write',
    body: linkInput,
    response: linkSchema,
    statuses: { 200: 'The link that already has this destination and these labels.', 201: 'A new link.' },
    async handle({ services, body }, app) {
      const { link, created } = await issueLink(services, app.id, parse(linkInput, body));
      const warnings = [...link.warnings, ...warningsForFields(body)];
      return { status: created ? 201 : 200, json: { ...link, warnings } };
    },
  }),
  route({
    operationId: 'listLinks',
    method: 'GET',
    path: '/api/v1/apps/:appId/links',
    summary: 'List links',
    access: 'app',
    scope: 'links:read',
    query: z.object({ revoked: z.boolean().optional().describe('Adds the revoked links.') }),
    response: z.object({ links: z.array(linkSchema) }),
    async handle({ services, query }, app) {
      const withRevoked = readChoice(query, 'revoked', ['false', 'true']) === 'true';
      return { json: { links: await listLinks(services, app.id, { withRevoked }) } };
    },
  }),
  route({
    operationId: 'renameLink',
    method: 'PATCH',
    path: '/api/v1/apps/:appId/links/:linkId',
    summary: 'Rename a link',
    access: 'app',
    scope: 'links:write',
    body: linkChanges,
    response: linkSchema,
    async handle({ services, params, body }, app) {
      const { name } = parse(linkChanges, body);
      return { json: await renameLink(services, app.id, params.linkId ?? '', name) };
    },
  }),
  route({
    operationId: 'revokeLink',
    method: 'DELETE',
    path: '/api/v1/apps/:appId/links/:linkId',
    summary: 'Revoke a link',
    access: 'app',
    scope: 'links:write',
    statuses: { 204: 'Revoked.' },
    async handle({ services, params }, app) {
      await revokeLink(services.db, app.id, params.linkId ?? '');
      return { status: 204 };
    },
  }),
  route({
    operationId: 'listSigningKeys',
    method: 'GET',
    path: '/api/v1/apps/:appId/signing-keys',
    summary: 'List signing keys',
    access: 'app',
    scope: 'links:read',
    response: z.object({ signingKeys: z.array(signingKeySchema) }),
    handle: async ({ services }, app) => ({
      json: { signingKeys: await listSigningKeys(services.db, app.id) },
    }),
  }),
  route({
    operationId: 'rotateSigningKey',
    method: 'POST',
    path: '/api/v1/apps/:appId/signing-keys',
    summary: 'Rotate to a new signing key',
    access: 'app',
    scope: 'links:write',
    response: signingKeySchema,
    statuses: { 201: 'The key that signs from now on.' },
    handle: async ({ services }, app) => ({ status: 201, json: await rotateSigningKey(services, app.id) }),
  }),
  route({
    operationId: 'revokeSigningKey',
    method: 'DELETE',
    path: '/api/v1/apps/:appId/signing-keys/:keyId',
    summary: 'Revoke a rotated signing key',
    access: 'app',
    scope: 'links:write',
    statuses: { 204: 'Revoked.' },
    async handle({ services, params }, app) {
      await revokeSigningKey(services.db, app.id, params.keyId ?? '');
      return { status: 204 };
    },
  }),
];
