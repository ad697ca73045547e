import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

// Apart from the other tests, so that `npm test` needs no Dart, Java or Swift. The first run installs them.
export default defineConfig({
  resolve: { alias: { '@': join(import.meta.dirname, '../..') } },
  test: { include: ['test/flutter/*.flutter.ts'], testTimeout: 900_000, maxWorkers: 3 },
});
