import { createHash, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';
import { scrape } from '@/server/boot/monitoring';
import { Refusal } from '@/server/platform/refusal';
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
  route({
    operationId: 'checkReadiness',
    method: 'GET',
    path: '/api/ready',
    summary: 'Check that this server should get traffic',
    access: 'public',
    response: z.object({ status: z.literal('ready') }),
    async handle({ services }) {
      await services.readiness.require();
      return { json: { status: 'ready' as const } };
    },
  }),
  route({
    operationId: 'scrapeMetrics',
    method: 'GET',
    path: '/api/metrics',
    summary: "Read this server's Prometheus metrics",
    description: 'For the operator. It takes TESSERA_METRICS_TOKEN as a bearer token, and no key of a team.',
    access: 'public',
    downloads: ['text/plain'],
    async handle({ services, request }) {
      checkMetricsToken(services.settings.metricsToken, request.headers.authorization);
      return {
        headers: { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' },
        body: await scrape(services),
      };
    },
  }),
];

function checkMetricsToken(token: string | undefined, authorization = ''): void {
  if (!token) throw new Refusal('not_found', 'Metrics are off. Set TESSERA_METRICS_TOKEN to turn them on.');
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const given = /^bearer\s+(\S+)$/i.exec(authorization)?.[1] ?? '';
  if (!timingSafeEqual(digest(given), digest(token))) {
    throw new Refusal(
      'unauthenticated',
      'Send TESSERA_METRICS_TOKEN in the header "Authorization: Bearer TOKEN".',
    );
  }
}
