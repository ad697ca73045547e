import { execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { APP, read, write } from './example';

const LOCK = 'test/expo/app/package-lock.json';
const INSTALLED = `${APP}/node_modules/.installed-lock`;
const QUIETLY = '--ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error';

const run = (command: string) => execSync(command, { cwd: APP, stdio: 'inherit' });

/** Starts from a clean app, and installs both of Tessera's packages as the guides do. */
export default function setUp() {
  for (const name of existsSync(APP) ? readdirSync(APP) : [])
    if (name !== 'node_modules') rmSync(`${APP}/${name}`, { recursive: true });
  cpSync('test/expo/app', APP, { recursive: true });

  const lock = readFileSync(LOCK, 'utf8');
  if (!existsSync(INSTALLED) || read(INSTALLED) !== lock) {
    run(`npm ci ${QUIETLY}`);
    write(INSTALLED, lock);
  }
  run('rm -rf node_modules/tessera-expo node_modules/tessera-sdk');
  run(`npm pack --loglevel=error '${resolve('sdk/expo')}' '${resolve('sdk/js')}'`);
  run(`npm install ${QUIETLY} ./tessera-*.tgz`);
}
