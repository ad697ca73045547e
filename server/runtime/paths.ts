import { join } from 'node:path';

/** The package's folder. The server runs from bundles in `dist/`, one level below it. */
export const packageRoot = join(import.meta.dirname, '..');

export const migrationsFolder = join(packageRoot, 'db', 'migrations');

export function bundlePath(name: string): string {
  return join(packageRoot, 'dist', `${name}.js`);
}
