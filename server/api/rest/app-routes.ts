import { listApps, viewApp } from '../../apps/app';
import { appChanges } from '../../apps/app-input';
import { updateApp } from '../../apps/update-app';
import { parse } from '../../runtime/refusal';
import { readJson } from './read-body';
import type { Route } from './route';

export const appRoutes: Route[] = [
  {
    method: 'GET',
    path: '/api/v1/apps',
    summary: "List the team's apps",
    access: 'team',
    handle: async ({ services }, key) => ({
      json: { apps: (await listApps(services.db, key.teamId)).map(viewApp) },
    }),
  },
  {
    method: 'GET',
    path: '/api/v1/apps/:appId',
    summary: "Read an app's settings",
    access: 'app',
    handle: (_, app) => Promise.resolve({ json: viewApp(app) }),
  },
  {
    method: 'PATCH',
    path: '/api/v1/apps/:appId',
    summary: "Change an app's settings",
    access: 'app',
    scope: 'apps:write',
    async handle({ services, request }, app) {
      return { json: viewApp(await updateApp(services, app, parse(appChanges, await readJson(request)))) };
    },
  },
];
