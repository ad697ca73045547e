import * as z from 'zod';
import { type RefusalCode, STATUSES } from '@/server/platform/refusal';
import type { Route } from '../rest/route';
import type { Answer, ApiDocument, Content, Operation, Parameter, Schema } from './types';

type Convert = (schema: z.ZodType) => Schema;

const errorSchema = z
  .object({
    error: z.object({
      code: z.enum(Object.keys(STATUSES) as RefusalCode[]),
      message: z.string().describe('Says how to mend the request.'),
      field: z.string().optional(),
    }),
  })
  .meta({ id: 'Error' });

const HEADERS = {
  'RateLimit-Limit': 'Requests a minute, under the limit that is nearest.',
  'RateLimit-Remaining': 'Requests left in this minute.',
  'RateLimit-Reset': 'Seconds until the count starts again.',
  'Retry-After': 'With a 429, a 503 or an export whose cursor could not advance: seconds to wait.',
  'Tessera-Cursor': 'With after: the cursor for the next export. Keep it once this one is whole.',
};

const RATE_HEADERS = ['RateLimit-Limit', 'RateLimit-Remaining', 'RateLimit-Reset'] as const;

export function describeApi(routes: Route[], url: string): ApiDocument {
  const schemas: Record<string, Schema> = {};
  const paths: ApiDocument['paths'] = {};
  for (const route of routes) {
    const methods = (paths[route.path.replace(/:(\w+)/g, '{$1}')] ??= {});
    methods[route.method.toLowerCase()] = operationOf(route, (schema) => toJsonSchema(schema, schemas));
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Tessera API',
      version: '1',
      description: 'Send events, issue signed links, and read reports. Answers may gain fields.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    servers: [{ url }],
    paths,
    components: {
      securitySchemes: {
        sdkKey: {
          type: 'http',
          scheme: 'bearer',
          description: 'tsr_sdk_…, which ships in an app and is public.',
        },
        apiKey: {
          type: 'http',
          scheme: 'bearer',
          description: "tsr_api_…, which is a team's secret and has scopes.",
        },
      },
      headers: Object.fromEntries(
        Object.entries(HEADERS).map(([name, description]) => [
          name,
          { description, schema: { type: name === 'Tessera-Cursor' ? 'string' : 'integer' } },
        ]),
      ),
      schemas,
    },
  };
}

/** Schemas with an `id` move to `named`. Converting as input leaves objects open, so that answers can gain fields. */
function toJsonSchema(schema: z.ZodType, named: Record<string, Schema>): Schema {
  const text = JSON.stringify(z.toJSONSchema(z.object({ schema }), { io: 'input', override: forGenerators }));
  const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/')) as {
    properties: { schema: Schema };
    $defs?: Record<string, Schema>;
  };
  Object.assign(named, $defs);
  return properties.schema;
}

/** Python's generator fails on `items: false`. A tuple's `maxItems` says the same. */
function forGenerators({ jsonSchema: schema }: { jsonSchema: Schema }): void {
  if (schema.items === false) delete schema.items;
}

function operationOf(route: Route, convert: Convert): Operation {
  const { operationId, summary, description, body } = route;
  return {
    operationId,
    summary,
    description,
    security: securityOf(route),
    parameters: parametersOf(route, convert),
    requestBody: body && { required: true, content: jsonContent(convert(body)) },
    responses: answersOf(route, convert),
  };
}

function securityOf(route: Route): Operation['security'] {
  if (route.access === 'public') return [];
  if (route.access === 'sdk') return [{ sdkKey: [] }];
  return [{ apiKey: route.scope ? [route.scope] : [] }];
}

function parametersOf({ path, query }: Route, convert: Convert): Parameter[] {
  const inPath = (path.match(/(?<=:)\w+/g) ?? []).map((name): Parameter => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, field]): Parameter => {
    const { description, ...schema } = convert(field);
    return { name, in: 'query', required: !field.safeParse(undefined).success, description, schema };
  });
  return [...inPath, ...inQuery];
}

function answersOf(route: Route, convert: Convert): Record<string, Answer> {
  const { statuses = { 200: 'Success.' }, response, downloads = [], headers = [] } = route;
  const content: Content = response ? jsonContent(convert(response)) : {};
  for (const type of downloads) content[type.replace(/;.*/, '')] = { schema: { type: 'string' } };
  const isCounted = route.access !== 'public' && (route.access !== 'sdk' || route.method === 'POST');
  const rateHeaders = isCounted ? RATE_HEADERS : [];

  const answers: Record<string, Answer> = {};
  for (const [status, description] of Object.entries(statuses)) {
    const isEmpty = status === '204' || status === '304';
    answers[status] = {
      description,
      headers: headersOf([...rateHeaders, ...headers]),
      content: isEmpty ? undefined : content,
    };
  }
  const failure = {
    headers: headersOf([...rateHeaders, 'Retry-After']),
    content: jsonContent(convert(errorSchema)),
  };
  return {
    ...answers,
    '4XX': { description: 'Refused.', ...failure },
    '5XX': { description: 'Failed, or unavailable for now.', ...failure },
  };
}

function headersOf(names: readonly (keyof typeof HEADERS)[]): Answer['headers'] {
  return Object.fromEntries(names.map((name) => [name, { $ref: `#/components/headers/${name}` }]));
}

function jsonContent(schema: Schema): Content {
  return { 'application/json': { schema } };
}
