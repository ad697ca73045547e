import * as z from 'zod';
import { experimentChanges, newExperimentInput } from '@/server/accounts/apps/experiment-input';
import { readExperimentResult } from '@/server/accounts/apps/experiment-results';
import {
  createExperiment,
  deleteExperiment,
  type ExperimentView,
  listExperiments,
  updateExperiment,
} from '@/server/accounts/apps/experiments';
import { parse } from '@/server/platform/refusal';
import { experimentResult, impactResult, segmentQuery } from './insight-schemas';
import { type Route, route } from './route';

const ALL = '/api/v1/apps/:appId/experiments';
const ONE = `${ALL}/:experimentId`;

const newExperiment = z.strictObject(newExperimentInput.shape);

const experimentSchema = z.toZod<ExperimentView>()(
  z
    .object({
      id: z.string(),
      name: z.string(),
      kind: z.string().nullable().describe('Null for a randomised test of users.'),
      arms: z.array(z.string()),
      weights: z.array(z.int()).nullable(),
      days: z.int().nullable(),
      goal: z.string().nullable(),
      startedAt: z.iso.datetime(),
      stoppedAt: z.iso.datetime().nullable(),
      keptAt: z.iso.datetime().nullable().describe('When its result became final, and was stored.'),
      shipped: z.string().nullable().describe('The arm that every device gets.'),
    })
    .meta({ id: 'Experiment' }),
);

export const experimentRoutes: Route[] = [
  route({
    operationId: 'createExperiment',
    method: 'POST',
    path: ALL,
    summary: 'Start an experiment',
    access: 'app',
    scope: 'apps:write',
    body: newExperiment,
    response: experimentSchema,
    statuses: { 201: 'The experiment, which counts from now.' },
    handle: async ({ services, body }, app) => ({
      status: 201,
      json: await createExperiment(services.db, app.id, parse(newExperiment, body)),
    }),
  }),
  route({
    operationId: 'listExperiments',
    method: 'GET',
    path: ALL,
    summary: 'List experiments',
    access: 'app',
    scope: 'reports:read',
    response: z.object({ experiments: z.array(experimentSchema) }),
    handle: async ({ services }, app) => ({
      json: { experiments: await listExperiments(services.db, app.id) },
    }),
  }),
  route({
    operationId: 'getExperimentResult',
    method: 'GET',
    path: ONE,
    summary: 'Read an experiment with its result',
    access: 'app',
    scope: 'reports:read',
    description:
      'With a kind, the result is that of insights/experiment. Without one, it is that of insights/impact.',
    query: segmentQuery,
    response: z.union([
      z.object({ ...experimentSchema.shape, ...experimentResult.shape }),
      z.object({ ...experimentSchema.shape, ...impactResult.shape }),
    ]),
    async handle({ services, params, query }, app) {
      const { experiment, result } = await readExperimentResult(
        services,
        app,
        params.experimentId ?? '',
        query,
      );
      return { json: { ...experiment, ...result } };
    },
  }),
  route({
    operationId: 'updateExperiment',
    method: 'PATCH',
    path: ONE,
    summary: 'Stop an experiment or ship an arm',
    access: 'app',
    scope: 'apps:write',
    body: experimentChanges,
    response: experimentSchema,
    async handle({ services, params, body }, app) {
      const changes = parse(experimentChanges, body);
      return { json: await updateExperiment(services.db, app.id, params.experimentId ?? '', changes) };
    },
  }),
  route({
    operationId: 'deleteExperiment',
    method: 'DELETE',
    path: ONE,
    summary: 'Delete an experiment',
    access: 'app',
    scope: 'apps:write',
    statuses: { 204: 'Deleted. Its events stay.' },
    handle: async ({ services, params }, app) => ({
      status: 204,
      audit: await deleteExperiment(services.db, app.id, params.experimentId ?? ''),
    }),
  }),
];
