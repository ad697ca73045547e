import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig, type ViteUserConfig } from 'vitest/config';

const FOLDERS = ['app', 'components', 'db', 'sdk/js/test', 'server', 'test'];
const IMPORTS_SUPPORT = /from '(@\/test|[./]+)\/support[/']/;

/** A test needs the server if it imports from `test/support`. Every other test is a unit test. */
const serverTests = FOLDERS.flatMap((folder) =>
  readdirSync(join(import.meta.dirname, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => join(folder, name)),
).filter((file) => IMPORTS_SUPPORT.test(readFileSync(join(import.meta.dirname, file), 'utf8')));

/** These restart, break or fill servers, which takes minutes. `npm test` leaves them to `npm run test:operations`. */
const OPERATIONS = [
  'test/faults/',
  'test/backup.',
  'test/conversion.',
  'test/database-addresses.',
  'test/databases.',
  'test/floods.',
  'test/many-apps.',
  'test/readiness.',
  'test/rotate-secret.',
  'test/start.',
  'test/status.',
  'test/unsafe-settings.',
  'server/cli/demo.',
];
const isOperations = (file: string): boolean => OPERATIONS.some((start) => file.startsWith(start));

const common = {
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Many tests wait more than they work.
    maxWorkers: 3,
    // A worker loads each module once for all its files, so a test must put back any global that it changes.
    isolate: false,
  },
} satisfies ViteUserConfig;

/** For tests that share one Postgres and one server. The configs in `test/` build on it. */
export const withServer = {
  ...common,
  test: { ...common.test, globalSetup: 'test/support/global-setup.ts' },
} satisfies ViteUserConfig;

const serverProject = (name: string, include: string[]): ViteUserConfig => ({
  ...withServer,
  test: { ...withServer.test, name, include },
});

export default defineConfig({
  test: {
    projects: [
      serverProject(
        'server',
        serverTests.filter((file) => !isOperations(file)),
      ),
      serverProject('operations', serverTests.filter(isOperations)),
      {
        ...common,
        test: {
          ...common.test,
          name: 'unit',
          include: FOLDERS.map((folder) => `${folder}/**/*.test.ts`),
          exclude: serverTests,
          globalSetup: 'test/support/unit-setup.ts',
        },
      },
    ],
  },
});
