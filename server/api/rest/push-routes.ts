import * as z from 'zod';
import { deviceIdSchema } from '@/server/ingest/schema';
import { optionalLabel, requiredLabel } from '@/server/model/labels/text';
import { parse } from '@/server/platform/refusal';
import { apnsKeyInput, apnsKeySchema, deleteApnsKey, saveApnsKey, viewApnsKey } from '@/server/push/apns-key';
import { outcomesInput, storeOutcomes } from '@/server/push/outcomes';
import { pushInput, startInput } from '@/server/push/payload';
import { pushSchema, queuePush, readPush } from '@/server/push/queue-push';
import { readJson } from './read-body';
import { type Call, type Route, route } from './route';

const activityPath = z.object({ activityId: requiredLabel() });
const headers = z.object({ 'idempotency-key': optionalLabel() });

const idempotencyKeyOf = ({ request }: Call): string | undefined =>
  parse(headers, request.headers)['idempotency-key'];

const SENDS = { scope: 'pushes:write', routine: true } as const;
const QUEUES = {
  ...SENDS,
  method: 'POST',
  description:
    'With an Idempotency-Key header, the same request again gives the same push. A payload over 4,096 bytes is a 413.',
  response: pushSchema,
  statuses: { 202: 'The push is stored, and will be sent.' },
} as const;

export const pushRoutes: Route[] = [
  route({
    operationId: 'setApnsKey',
    method: 'PUT',
    path: '/api/v1/apps/:appId/apns',
    summary: 'Set the APNs key',
    access: 'app',
    scope: 'apps:write',
    body: apnsKeyInput,
    response: apnsKeySchema,
    handle: async ({ services, request }, app) => ({
      json: await saveApnsKey(services, app.id, parse(apnsKeyInput, await readJson(request))),
    }),
  }),
  route({
    operationId: 'getApnsKey',
    method: 'GET',
    path: '/api/v1/apps/:appId/apns',
    summary: 'See which APNs key is set',
    access: 'app',
    response: apnsKeySchema.nullable(),
    handle: async ({ services }, app) => ({ json: await viewApnsKey(services.db, app.id) }),
  }),
  route({
    operationId: 'deleteApnsKey',
    method: 'DELETE',
    path: '/api/v1/apps/:appId/apns',
    summary: 'Remove the APNs key',
    access: 'app',
    scope: 'apps:write',
    statuses: { 204: 'There is no key now.' },
    async handle({ services }, app) {
      await deleteApnsKey(services.db, app.id);
      return { status: 204 };
    },
  }),
  route({
    ...QUEUES,
    operationId: 'pushToActivity',
    access: 'app',
    path: '/api/v1/apps/:appId/activities/:activityId/pushes',
    summary: 'Update or end a Live Activity',
    body: pushInput,
    async handle(call, app) {
      const input = parse(pushInput, await readJson(call.request));
      return {
        status: 202,
        json: await queuePush(
          call.services,
          app.id,
          parse(activityPath, call.params),
          input,
          idempotencyKeyOf(call),
        ),
      };
    },
  }),
  route({
    ...QUEUES,
    operationId: 'startActivity',
    access: 'app',
    path: '/api/v1/apps/:appId/devices/:deviceId/activities',
    summary: 'Start a Live Activity on a device',
    body: startInput,
    async handle(call, app) {
      const input = parse(startInput, await readJson(call.request));
      const to = { deviceId: parse(deviceIdSchema, call.params.deviceId), kind: input.kind };
      return {
        status: 202,
        json: await queuePush(
          call.services,
          app.id,
          to,
          { ...input, event: 'start' },
          idempotencyKeyOf(call),
        ),
      };
    },
  }),
  route({
    ...SENDS,
    operationId: 'getPush',
    access: 'app',
    method: 'GET',
    path: '/api/v1/apps/:appId/pushes/:pushId',
    summary: "Read a push's outcome",
    response: pushSchema,
    handle: async ({ services, params }, app) => ({
      json: await readPush(services.sql, app.id, params.pushId ?? ''),
    }),
  }),
  route({
    ...SENDS,
    operationId: 'reportPushOutcomes',
    access: 'app',
    method: 'POST',
    path: '/api/v1/apps/:appId/push-outcomes',
    summary: 'Report pushes that you sent yourself',
    body: outcomesInput,
    response: z.object({ accepted: z.int(), duplicates: z.int() }),
    handle: async ({ services, request }, app) => ({
      json: await storeOutcomes(services.sql, app.id, parse(outcomesInput, await readJson(request))),
    }),
  }),
];
