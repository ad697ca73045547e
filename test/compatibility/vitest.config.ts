import { defineConfig } from 'vitest/config';
import { withServer } from '../../vitest.config.ts';

// These write files, so they are apart from the tests, whose Postgres and helpers they borrow.
export default defineConfig({
  ...withServer,
  test: { ...withServer.test, include: ['test/compatibility/{record,release}.ts'] },
});
