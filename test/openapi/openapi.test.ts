import { join } from 'node:path';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { markup } from '@/server/api/openapi/html';
import { ROUTES } from '@/server/api/rest';
import { newApp, request, sharedServer } from '../support';
import { tour } from './tour';

const get = (path) => request(sharedServer().url + path, 'GET');

test('the document has every route, and passes the linter', async () => {
  const { text, body } = await get('/api/v1/openapi.json');
  const ids = Object.values(body.paths).flatMap((methods) =>
    Object.values(methods).map((each) => each.operationId),
  );
  expect(ids.sort()).toEqual(ROUTES.map((route) => route.operationId).sort());

  const config = await createConfig({ extends: ['recommended-strict'] });
  const lint = async (source) =>
    (await lintFromString({ source, config })).map(
      ({ message, location }) => `${location[0].pointer}: ${message}`,
    );
  expect(await lint(text)).toEqual([]);
  expect(await lint(text.replace('schemas/Receipt', 'schemas/Missing'))).not.toEqual([]);
});

test('calls compile against types generated from the document', async () => {
  const types = astToString(await openapiTS((await get('/api/v1/openapi.json')).body));
  const generated = join(import.meta.dirname, 'generated.ts');
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const host = ts.createCompilerHost(options);
  host.fileExists = (file) => file === generated || ts.sys.fileExists(file);
  host.readFile = (file) => (file === generated ? types : ts.sys.readFile(file));
  const program = ts.createProgram([join(import.meta.dirname, 'tour.ts')], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
});

test('the generated client drives the server, whose answers are as the document says', async () => {
  const { paths, components } = (await get('/api/v1/openapi.json')).body;
  const failures = [];
  const outcome = await tour(await newApp(), async (method, path, response) => {
    const { responses } = paths[path][method.toLowerCase()];
    const { content, headers } = responses[response.ok ? response.status : '4XX'];
    if (!response.ok) failures.push(response.status);
    else {
      // On a success, Retry-After is only for an export that is held up.
      for (const name of Object.keys(headers).filter((each) => each !== 'Retry-After'))
        expect(response.headers.get(name), name).toMatch(name === 'Tessera-Cursor' ? /^\d+-\d+$/ : /^\d+$/);
    }

    const type = response.headers.get('content-type')?.split(';')[0];
    expect(Object.keys(content ?? { none: {} })).toContain(type ?? 'none');
    if (type !== 'application/json') return;
    const schema = JSON.stringify({ ...content[type].schema, $defs: components.schemas });
    z.fromJSONSchema(JSON.parse(schema.replaceAll('components/schemas', '$defs'))).parse(
      await response.json(),
    );
  });
  expect(outcome).toEqual({
    name: 'Stocks',
    accepted: 2,
    taps: 1,
    tapsBefore: 0,
    exported: 2,
    deleted: 1,
    reference: '7',
    refusedField: 'metrics',
  });
  expect(failures).toEqual([422]);
});

test('the reference page shows every route, loads nothing, and has no broken link', async () => {
  const { text, headers } = await get('/api/docs');
  expect(headers.get('content-type')).toBe('text/html; charset=utf-8');
  expect(text).not.toMatch(/<script|<link|\ssrc=|url\(/);
  const targets = [...text.matchAll(/href="#(\w+)"/g)].map(([, id]) => id);
  expect(targets).toEqual(expect.arrayContaining([...ROUTES.map((route) => route.operationId), 'Event']));
  for (const id of targets) expect(text).toContain(`id="${id}"`);
  expect(markup`<p>${'<b>"&'}</p>`.text).toBe('<p>&#60;b&#62;&#34;&#38;</p>');
});
