import { defineConfig } from 'vitest/config';
import { withServer } from '../../vitest.config.ts';

// Apart from the other tests, so that `npm test` needs no Swift.
export default defineConfig({
  ...withServer,
  test: { ...withServer.test, include: ['test/swift/{package,systems}.ts'], testTimeout: 180_000 },
});
