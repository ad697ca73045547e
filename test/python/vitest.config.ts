import { defineConfig } from 'vitest/config';
import { withServer } from '../../vitest.config.ts';

// Apart from the other tests, so that `npm test` needs no Python. The first run installs its packages.
export default defineConfig({
  ...withServer,
  test: { ...withServer.test, include: ['test/python/*.python.ts'], testTimeout: 600_000 },
});
