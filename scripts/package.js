// npm runs this before it packs the project, and after every plain `npm install` in it.
import { existsSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { root } from './prepare.js';

const { npm_command: command, INIT_CWD: calledFrom = root } = process.env;
// Installing from a git URL packs a clone, on behalf of a command that was given in another folder.
const isDependency = !(realpathSync(calledFrom) + sep).startsWith(root + sep);

// An install in a checkout builds nothing: the build itself starts one, and `npm start` builds when needed.
if (command === 'pack' || isDependency) {
  await import('./build.js');
  const links = join(root, '.next/node_modules');
  if (existsSync(links))
    throw new Error(
      `npm cannot pack the links in ${links}. Import those packages as server/platform/log.ts does.`,
    );
}
