import type { Route } from './route';

export const serviceRoutes: Route[] = [
  {
    method: 'GET',
    path: '/api/health',
    summary: 'Check that requests can be served',
    access: 'public',
    async handle({ services }) {
      await services.sql`select 1`;
      return { json: { status: 'ok' } };
    },
  },
];
