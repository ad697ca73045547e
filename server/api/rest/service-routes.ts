import { z } from 'zod';
import { type Route, route } from './route';

export const serviceRoutes: Route[] = [
  route({
    operationId: 'checkHealth',
    method: 'GET',
    path: '/api/health',
    summary: 'Check that requests can be served',
    access: 'public',
    response: z.object({ status: z.literal('ok') }),
    async handle({ services }) {
      await services.sql`select 1`;
      return { json: { status: 'ok' as const } };
    },
  }),
];
