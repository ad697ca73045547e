import * as z from 'zod';
import { appChanges } from '@/server/accounts/apps/app-input';
import { updateApp } from '@/server/accounts/apps/update-app';
import { reaches } from '@/server/accounts/keys/api-keys';
import { listApps, viewApp } from '@/server/model/app';
import { parse } from '@/server/platform/refusal';
import { readJson } from './read-body';
import { type Route, route } from './route';
import { appSchema } from './schemas';

export const appRoutes: Route[] = [
  route({
    operationId: 'listApps',
    method: 'GET',
    path: '/api/v1/apps',
    summary: "List the team's apps",
    access: 'team',
    response: z.object({ apps: z.array(appSchema) }),
    handle: async ({ services }, key) => ({
      json: {
        apps: (await listApps(services.db, key.teamId)).filter((app) => reaches(key, app)).map(viewApp),
      },
    }),
  }),
  route({
    operationId: 'getApp',
    method: 'GET',
    path: '/api/v1/apps/:appId',
    summary: "Read an app's settings",
    access: 'app',
    response: appSchema,
    handle: (_, app) => Promise.resolve({ json: viewApp(app) }),
  }),
  route({
    operationId: 'updateApp',
    method: 'PATCH',
    path: '/api/v1/apps/:appId',
    summary: "Change an app's settings",
    access: 'app',
    scope: 'apps:write',
    body: appChanges,
    response: appSchema,
    async handle({ services, request }, app) {
      return { json: viewApp(await updateApp(services, app, parse(appChanges, await readJson(request)))) };
    },
  }),
];
