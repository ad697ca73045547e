// The OpenAPI document as one page that loads nothing and runs no script.
import { Html, markup } from './html';
import { fieldTable, schemaHtml } from './schema-html';
import type { ApiDocument, Content, Operation } from './types';

const STYLE = new Html(`
  :root { color-scheme: light dark; --page: #fff; --text: #1b1b1f; --quiet: #5c5c66; --line: #e2e2e8; --link: #3b47c4 }
  @media (prefers-color-scheme: dark) {
    :root { --page: #131316; --text: #ececf1; --quiet: #a4a4b0; --line: #303038; --link: #a3adff }
  }
  body { max-width: 72rem; margin: auto; padding: 0 1.25rem; background: var(--page); color: var(--text);
    font: 15px/1.5 system-ui, sans-serif }
  nav { padding: 1.5rem 0; box-sizing: border-box; font-size: 14px }
  nav a { display: block; padding: .2rem 0; text-decoration: none }
  @media (min-width: 56rem) {
    body { display: grid; grid-template-columns: 15rem minmax(0, 1fr); gap: 2.5rem }
    nav { position: sticky; top: 0; max-height: 100vh; overflow: auto }
  }
  section { margin-top: 2rem; border-top: 1px solid var(--line) }
  h2 { font-size: 1.25rem } h3 { margin: 1.25rem 0 .25rem; font-size: 1rem }
  a { color: var(--link) } small, .type { color: var(--quiet); font-weight: 400 }
  code { font: 13px ui-monospace, monospace; color: var(--text) }
  td, p { overflow-wrap: anywhere } td p { margin: 0; color: var(--text) }
  table { width: 100%; margin: .25rem 0; border-collapse: collapse }
  th, td { padding: .4rem .75rem .4rem 0; text-align: left; vertical-align: baseline; border-top: 1px solid var(--line) }
  th { width: 25% }
`);

export function referencePage({ info, servers, paths, components }: ApiDocument): string {
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      line: `${method.toUpperCase()} ${path}`,
    })),
  );
  const terms = (table: Record<string, { description: string }>): Html =>
    definitions(Object.entries(table).map(([name, { description }]) => [name, markup`${description}`]));
  return markup`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${info.title}</title><style>${STYLE}</style>
</head>
<body>
  <nav aria-label="Routes">
    ${operations.map(({ operationId, summary }) => markup`<a href="#${operationId}">${summary}</a>`)}
  </nav>
  <main>
    <h1>${info.title}</h1>
    <p>${info.description} This server is at <code>${servers[0]?.url}</code>.
      To generate a client, use the <a href="/api/v1/openapi.json">OpenAPI document</a>.</p>
    <h2>Keys</h2><p>Send one as <code>Authorization: Bearer KEY</code>.</p>${terms(components.securitySchemes)}
    <h2>Headers in answers</h2>${terms(components.headers)}
    ${operations.map(operationHtml)}
    ${Object.entries(components.schemas).map(
      ([name, schema]) =>
        markup`<section id="${name}"><h2>${name}</h2><p>${schema.description}</p>${schemaHtml(schema)}</section>`,
    )}
  </main>
</body>
</html>`.text;
}

function operationHtml(operation: Operation & { line: string }): Html {
  const { operationId, summary, description, line, security, parameters, requestBody, responses } = operation;
  const [key, scopes = []] = Object.entries(security[0] ?? {})[0] ?? [];
  const answers = Object.entries(responses).map(([status, answer]): [string, Html] => [
    status,
    markup`<p>${answer.description}</p>${contentHtml(answer.content)}`,
  ]);
  return markup`<section id="${operationId}">
    <h2>${summary}</h2>
    <p><code><b>${line}</b></code></p>
    <p>${key ? markup`Needs an <code>${key}</code>` : 'Needs no key'}${scopes.map((scope) => markup` with <code>${scope}</code>`)}.
      ${description}</p>
    ${parameters.length > 0 && markup`<h3>Parameters</h3>${fieldTable(parameters)}`}
    ${requestBody && markup`<h3>Body</h3>${contentHtml(requestBody.content)}`}
    <h3>Answers</h3>${definitions(answers)}
  </section>`;
}

function contentHtml(content: Content = {}): Html[] {
  return Object.entries(content).map(
    ([type, { schema }]) =>
      markup`<div class="type">${type === 'application/json' ? schemaHtml(schema) : type}</div>`,
  );
}

function definitions(rows: [string, Html][]): Html {
  return markup`<table>${rows.map(([term, text]) => markup`<tr><th scope="row"><code>${term}</code></th><td>${text}</td></tr>`)}</table>`;
}
