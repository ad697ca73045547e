// The example app, which is put together outside the folders that the linters walk.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { runCommand } from '../support/commands';

export const APP = resolve('.build/expo');
export const PACKAGE = `${APP}/node_modules/tessera-expo`;

const ENVIRONMENT = {
  PATH: `${APP}/node_modules/.bin:${process.env.PATH}`,
  CI: '1',
  EXPO_OFFLINE: '1',
  EXPO_NO_TELEMETRY: '1',
  NO_COLOR: '1',
};

export const inApp = (command: string) =>
  runCommand('scripts/with-newer-node', `unset NODE_ENV && cd '${APP}' && ${command}`, ENVIRONMENT);

export const read = (path: string) => readFileSync(resolve(APP, path), 'utf8');

export function write(path: string, text: string) {
  mkdirSync(dirname(resolve(APP, path)), { recursive: true });
  writeFileSync(resolve(APP, path), text);
}
