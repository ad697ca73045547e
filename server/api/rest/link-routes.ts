import { issueLink } from '../../links/issue-link';
import { linkInput } from '../../links/link-input';
import { listLinks } from '../../links/list-links';
import { revokeLink } from '../../links/revoke-link';
import { listSigningKeys, revokeSigningKey, rotateSigningKey } from '../../links/signing-keys';
import { readChoice } from '../../reports/selection';
import { parse } from '../../runtime/refusal';
import { readJson } from './read-body';
import type { Route } from './route';

export const linkRoutes: Route[] = [
  {
    method: 'POST',
    path: '/api/v1/apps/:appId/links',
    summary: 'Issue a signed link',
    access: 'app',
    scope: 'links:write',
    async handle({ services, request }, app) {
      const { link, created } = await issueLink(services, app.id, parse(linkInput, await readJson(request)));
      return { status: created ? 201 : 200, json: link };
    },
  },
  {
    method: 'GET',
    path: '/api/v1/apps/:appId/links',
    summary: 'List links',
    access: 'app',
    scope: 'links:read',
    async handle({ services, query }, app) {
      const withRevoked = readChoice(query, 'revoked', ['false', 'true']) === 'true';
      return { json: { links: await listLinks(services, app.id, { withRevoked }) } };
    },
  },
  {
    method: 'DELETE',
    path: '/api/v1/apps/:appId/links/:linkId',
    summary: 'Revoke a link',
    access: 'app',
    scope: 'links:write',
    async handle({ services, params }, app) {
      await revokeLink(services, app.id, params.linkId ?? '');
      return { status: 204 };
    },
  },
  {
    method: 'GET',
    path: '/api/v1/apps/:appId/signing-keys',
    summary: 'List signing keys',
    access: 'app',
    scope: 'links:read',
    handle: async ({ services }, app) => ({
      json: { signingKeys: await listSigningKeys(services.db, app.id) },
    }),
  },
  {
    method: 'POST',
    path: '/api/v1/apps/:appId/signing-keys',
    summary: 'Rotate to a new signing key',
    access: 'app',
    scope: 'links:write',
    handle: async ({ services }, app) => ({ status: 201, json: await rotateSigningKey(services, app.id) }),
  },
  {
    method: 'DELETE',
    path: '/api/v1/apps/:appId/signing-keys/:keyId',
    summary: 'Revoke a rotated signing key',
    access: 'app',
    scope: 'links:write',
    async handle({ services, params }, app) {
      await revokeSigningKey(services, app.id, params.keyId ?? '');
      return { status: 204 };
    },
  },
];
