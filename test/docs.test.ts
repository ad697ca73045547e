import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { ParserOptions } from 'prettier';
import { parsers } from 'prettier/plugins/markdown';
import { expect, test } from 'vitest';

interface MarkdownNode {
  type: string;
  url?: string;
  value?: string;
  children?: MarkdownNode[];
}

const ROOT = join(import.meta.dirname, '..');
const NOT_OURS = /^(node_modules|dist|target|test-results|playwright-report|\.(?!ci$).*)$/;
const SOURCE = /\.(tsx?|js|swift|kt|dart|ya?ml)$|^Dockerfile$|^(\.ci|scripts)\//;
const EXTERNAL = /^[a-z][a-z+.-]*:/i;
const REPOSITORY_PATH =
  /(?<![^\s(])(?:\.ci|app|bench|bin|components|db|docs|e2e|scripts|sdk|server|test)\/[\w./[\]-]*/g;

function filesIn(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return entry.isFile() ? [path] : [];
    return NOT_OURS.test(entry.name) ? [] : filesIn(path);
  });
}

const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
const flatten = (node: MarkdownNode): MarkdownNode[] => [node, ...(node.children ?? []).flatMap(flatten)];

async function parse(text: string): Promise<MarkdownNode[]> {
  return flatten((await parsers.markdown.parse(text, {} as ParserOptions)) as MarkdownNode);
}

/** GitHub's rule: lower case, no punctuation, a hyphen for each space, and a number on a repeat. */
function anchorsOf(nodes: MarkdownNode[]): string[] {
  const anchors: string[] = [];
  for (const heading of nodes.filter(({ type }) => type === 'heading')) {
    const slug = flatten(heading)
      .map(({ type, value }) => (type === 'html' ? '' : (value ?? '')))
      .join('')
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{M}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.includes(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.push(anchor);
  }
  return anchors;
}

const files = filesIn('');
const pages = new Map<string, MarkdownNode[]>();
for (const file of files.filter((name) => name.endsWith('.md'))) pages.set(file, await parse(read(file)));

/** A page's links and images, as paths from the repository's root with their anchors. */
function targetsOf(page: string): string[] {
  return (pages.get(page) ?? []).flatMap(({ url }) => {
    if (url === undefined || EXTERNAL.test(url)) return [];
    const [path, anchor] = url.split('#').map(decodeURIComponent);
    const file = path ? relative(ROOT, resolve(ROOT, dirname(page), path)) : page;
    return anchor === undefined ? file : `${file}#${anchor}`;
  });
}

function exists(target: string): boolean {
  const [file = '', anchor] = target.split('#');
  if (anchor !== undefined) return anchorsOf(pages.get(file) ?? []).includes(anchor);
  return !file.startsWith('..') && existsSync(join(ROOT, file));
}

function expectAllToExist(sources: string[], targetsIn: (source: string) => string[]): void {
  const references = sources.flatMap((source) => targetsIn(source).map((target) => ({ source, target })));
  expect(references).not.toEqual([]);
  expect(references.filter(({ target }) => !exists(target))).toEqual([]);
}

test("anchors follow GitHub's rule", async () => {
  const page = "# Where ingest's time goes\n## `a_b`, [C](d) & É\n```\n# code\n```\n## Set-up\n## Set up";
  expect(anchorsOf(await parse(page))).toEqual(['where-ingests-time-goes', 'a_b-c--é', 'set-up', 'set-up-1']);
});

test('every link, image and anchor leads somewhere', () => {
  expectAllToExist([...pages.keys()], targetsOf);
});

test('every repository path that a page names in backticks exists', () => {
  expectAllToExist([...pages.keys()], (page) =>
    (pages.get(page) ?? [])
      .filter(({ type }) => type === 'inlineCode')
      .flatMap(({ value }) => value?.match(REPOSITORY_PATH) ?? [])
      // Vitest takes a test's path without its ending.
      .map((path) => (exists(`${path}.test.ts`) ? `${path}.test.ts` : path)),
  );
});

test('every page that the code names exists', () => {
  expectAllToExist(
    files.filter((file) => SOURCE.test(file)),
    (file) => read(file).match(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g) ?? [],
  );
});

test('the index lists every page of the manual', () => {
  const index = 'docs/README.md';
  const listed = [index, ...targetsOf(index)];
  expect([...pages.keys()].filter((page) => page.startsWith('docs/') && !listed.includes(page))).toEqual([]);
});
