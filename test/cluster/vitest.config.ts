import { defineConfig } from 'vitest/config';
import { withServer } from '../../vitest.config.ts';

export default defineConfig({
  ...withServer,
  test: {
    ...withServer.test,
    include: ['{server,test}/**/*.test.ts', 'test/cluster/*.cluster.ts', 'test/proxy/rolling-restart.ts'],
    // Their roles and triggers would be on the coordinator alone.
    exclude: ['test/databases.test.ts', 'test/readiness.test.ts'],
    maxWorkers: 2,
  },
});
