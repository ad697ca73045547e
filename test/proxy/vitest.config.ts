import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

// Apart from the other tests, so that `npm test` needs no nginx.
export default defineConfig({
  ...base,
  test: { ...base.test, include: ['test/proxy/rolling-restart.ts', 'test/proxy/*.proxy.ts'] },
});
