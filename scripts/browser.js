import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run } from './prepare.js';

/** The machine's own Chromium, where it has one. */
export function systemChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return ['chromium', 'chromium-browser']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

export async function installBrowser() {
  const { chromium } = await import('@playwright/test');
  if (systemChromium() || existsSync(chromium.executablePath())) return;
  console.error('Installing Chromium for the browser tests…');
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    run('apt-get', ['update', '-qq']);
    run('env', ['DEBIAN_FRONTEND=noninteractive', 'apt-get', 'install', '-y', '-qq', 'chromium']);
  } else {
    run('npx', ['playwright', 'install', 'chromium']);
  }
}
