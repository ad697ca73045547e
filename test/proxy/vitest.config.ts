import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

// Apart from the other tests, so that `npm test` needs neither nginx nor PgBouncer.
export default defineConfig({
  ...base,
  test: { ...base.test, include: ['test/proxy/rolling-restart.ts', 'test/proxy/*.proxy.ts'] },
});
