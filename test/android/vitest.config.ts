import { defineConfig } from 'vitest/config';
import { withServer } from '../../vitest.config.ts';

// Apart from the other tests, so that `npm test` needs no Java. The first run downloads Android's framework.
export default defineConfig({
  ...withServer,
  test: { ...withServer.test, include: ['test/android/package.ts'], testTimeout: 900_000 },
});
