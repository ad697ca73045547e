import * as z from 'zod';
import { idSchema } from '@/server/ingest/schema';
import { optionalLabel, requiredLabel } from '@/server/model/labels/text';
import { parse } from '@/server/platform/refusal';
import { activitySchema, listActivities, MAX_ACTIVITIES_A_REFERENCE } from '@/server/push/activities';
import { outcomesInput, storeOutcomes } from '@/server/push/outcomes';
import { pushInput, startInput } from '@/server/push/payload';
import { pushSchema, readPush } from '@/server/push/push';
import { type KeyedCall, type Route, route } from './route';

const activityPath = z.object({ activityId: requiredLabel() });
const referencePath = z.object({ reference: requiredLabel() });
const headers = z.object({ 'idempotency-key': optionalLabel() });

const idempotencyKeyOf = ({ request }: KeyedCall): string | undefined =>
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
    ...QUEUES,
    operationId: 'pushToReference',
    access: 'app',
    path: '/api/v1/apps/:appId/references/:reference/pushes',
    summary: 'Update or end every running Live Activity with a reference',
    description: `${QUEUES.description} So is a reference with more than ${MAX_ACTIVITIES_A_REFERENCE.toLocaleString('en')} running activities.`,
    body: pushInput,
    response: z.object({
      pushes: z.array(
        z.object({
          id: z.string(),
          activityId: z
            .string()
            .nullable()
            .describe('Null if it was started by push, and is not yet reported.'),
        }),
      ),
    }),
    statuses: {
      202: 'The pushes are stored, and will be sent. There are none if no such activity is running.',
    },
    async handle(call, app) {
      const input = parse(pushInput, call.body);
      const to = parse(referencePath, call.params);
      const pushes = await call.services.pushes.addAll(app.id, to, input, idempotencyKeyOf(call));
      return { status: 202, json: { pushes } };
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
      const input = parse(pushInput, call.body);
      const to = parse(activityPath, call.params);
      return { status: 202, json: await call.services.pushes.add(app.id, to, input, idempotencyKeyOf(call)) };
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
      const input = parse(startInput, call.body);
      const to = { deviceId: parse(idSchema, call.params.deviceId), kind: input.kind };
      return { status: 202, json: await call.services.pushes.add(app.id, to, input, idempotencyKeyOf(call)) };
    },
  }),
  route({
    ...SENDS,
    operationId: 'listActivities',
    access: 'app',
    method: 'GET',
    path: '/api/v1/apps/:appId/devices/:deviceId/activities',
    summary: "List a device's Live Activities that are not yet over",
    response: z.object({ activities: z.array(activitySchema) }),
    handle: async ({ services, params }, app) => ({
      json: {
        activities: await listActivities(services.sql, app.id, parse(idSchema, params.deviceId)),
      },
    }),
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
    handle: async ({ services, body }, app) => ({
      json: await storeOutcomes(services.sql, app.id, parse(outcomesInput, body)),
    }),
  }),
];
