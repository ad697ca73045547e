import * as z from 'zod';
import { appChanges, newAppInput } from '@/server/accounts/apps/app-input';
import { createApp } from '@/server/accounts/apps/create-app';
import { updateApp } from '@/server/accounts/apps/update-app';
import { reaches } from '@/server/accounts/keys/api-keys';
import { listSdkKeys } from '@/server/accounts/keys/sdk-keys';
import { listApps, viewApp } from '@/server/model/app';
import { parse } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { type Route, route } from './route';
import { appSchema } from './schemas';

const newApp = z.strictObject(newAppInput.shape);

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
    operationId: 'createApp',
    method: 'POST',
    path: '/api/v1/apps',
    summary: 'Create an app',
    access: 'team',
    scope: 'apps:write',
    body: newApp,
    response: z.object({ ...appSchema.shape, sdkKey: z.string() }),
    statuses: { 201: 'The app, with its SDK key.' },
    async handle({ services, body }, key) {
      const app = await createApp(services, key.teamId, parse(newApp, body));
      const [sdkKey] = await listSdkKeys(services.db, app.id);
      return { status: 201, json: { ...viewApp(app), sdkKey: required(sdkKey, 'an SDK key').key } };
    },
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
    async handle({ services, body }, app) {
      return { json: viewApp(await updateApp(services.db, app, parse(appChanges, body))) };
    },
  }),
];
