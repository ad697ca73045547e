import { readdir, readFile } from 'node:fs/promises';
import { expect } from 'vitest';

export async function filesIn(ending: string, ...folders: string[]) {
  const lists = await Promise.all(
    folders.map(async (folder) =>
      (await readdir(folder, { recursive: true })).map((name) => `${folder}/${name}`),
    ),
  );
  return lists.flat().filter((name) => name.endsWith(ending));
}

/** A guide's code blocks in one language. It must have some. */
export async function snippetsOf(guide: string, language: string) {
  const page = await readFile(`docs/guides/${guide}.md`, 'utf8');
  const blocks = [...page.matchAll(/^```(\w+)\n(.*?)^```/gms)].filter(([, name]) => name === language);
  expect(blocks).not.toEqual([]);
  return blocks.map(([, , code]) => code);
}

/** Each snippet must be part of one of the files, white space aside. */
export async function expectQuotes(guide: string, language: string, files: string[]) {
  const words = (code: string) => code.trim().replace(/\s+/g, ' ');
  const sources = await Promise.all(files.map(async (file) => words(await readFile(file, 'utf8'))));
  const snippets = (await snippetsOf(guide, language)).map(words);
  expect(snippets.filter((snippet) => !sources.some((source) => source.includes(snippet)))).toEqual([]);
}
