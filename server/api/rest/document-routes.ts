import * as z from 'zod';
import { describeApi } from '../openapi/document';
import { referencePage } from '../openapi/reference-page';
import { type Route, route } from './route';

/** `allRoutes` is asked late, since these two are among them. */
export function documentRoutes(allRoutes: () => Route[]): Route[] {
  // Made once, since anyone may ask.
  let json: string | undefined;
  let page: string | undefined;
  return [
    route({
      operationId: 'getOpenApi',
      method: 'GET',
      path: '/api/v1/openapi.json',
      summary: 'Get the OpenAPI document',
      access: 'public',
      response: z.record(z.string(), z.unknown()),
      handle: ({ services }) =>
        Promise.resolve({
          headers: { 'content-type': 'application/json; charset=utf-8' },
          body: (json ??= JSON.stringify(describeApi(allRoutes(), services.settings.url))),
        }),
    }),
    route({
      operationId: 'getReference',
      method: 'GET',
      path: '/api/docs',
      summary: 'Read the reference page',
      access: 'public',
      downloads: ['text/html; charset=utf-8'],
      handle: ({ services }) =>
        Promise.resolve({
          headers: {
            'content-type': 'text/html; charset=utf-8',
            'content-security-policy':
              "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
          },
          body: (page ??= referencePage(describeApi(allRoutes(), services.settings.url))),
        }),
    }),
  ];
}
