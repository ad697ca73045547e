import { defineConfig } from 'vitest/config';
import { withServer } from '../../vitest.config.ts';

// Apart from the other tests, so that `npm test` needs neither nginx nor PgBouncer.
export default defineConfig({
  ...withServer,
  test: { ...withServer.test, include: ['test/proxy/rolling-restart.ts', 'test/proxy/*.proxy.ts'] },
});
