import * as z from 'zod';
import { parse } from '@/server/platform/refusal';
import {
  apnsKeyInput,
  apnsKeySchema,
  deleteApnsKey,
  type KeyEnvironment,
  saveApnsKey,
  viewApnsKeys,
} from '@/server/push/apns-key';
import { environmentSchema } from '@/server/push/tokens';
import { type KeyedCall, type Route, route } from './route';

const environmentPath = z.object({ environment: environmentSchema });

const environmentOf = ({ params }: KeyedCall): KeyEnvironment =>
  params.environment === undefined ? 'both' : parse(environmentPath, params).environment;

interface Naming {
  path: string;
  /** The end of each operation's id. */
  operation: string;
  /** The end of each summary. */
  subject: string;
  description: string;
}

function keyRoutes({ path, operation, subject, description }: Naming): Route[] {
  return [
    route({
      path,
      description,
      access: 'app',
      operationId: `set${operation}`,
      method: 'PUT',
      summary: `Set ${subject}`,
      scope: 'apps:write',
      body: apnsKeyInput,
      response: apnsKeySchema,
      async handle(call, app) {
        const input = parse(apnsKeyInput, call.body);
        return { json: await saveApnsKey(call.services, app.id, environmentOf(call), input) };
      },
    }),
    route({
      path,
      description,
      access: 'app',
      operationId: `get${operation}`,
      method: 'GET',
      summary: `See ${subject}`,
      response: apnsKeySchema.nullable(),
      handle: async (call, app) => ({
        json: (await viewApnsKeys(call.services.sql, app.id))[environmentOf(call)] ?? null,
      }),
    }),
    route({
      path,
      description,
      access: 'app',
      operationId: `delete${operation}`,
      method: 'DELETE',
      summary: `Remove ${subject}`,
      scope: 'apps:write',
      statuses: { 204: 'There is no such key now.' },
      async handle(call, app) {
        await deleteApnsKey(call.services.db, app.id, environmentOf(call));
        return { status: 204 };
      },
    }),
  ];
}

export const apnsRoutes: Route[] = [
  ...keyRoutes({
    path: '/api/v1/apps/:appId/apns',
    operation: 'ApnsKey',
    subject: 'the APNs key',
    description: 'This key serves each environment that has none of its own.',
  }),
  ...keyRoutes({
    path: '/api/v1/apps/:appId/apns/:environment',
    operation: 'EnvironmentApnsKey',
    subject: "an environment's own APNs key",
    description:
      'The environment is production or sandbox. Its own key and bundle id win over those for both.',
  }),
];
