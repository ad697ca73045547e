import { defineConfig } from 'vitest/config';

// Apart from the other tests, so that `npm test` needs no Expo. The first run installs it.
export default defineConfig({
  resolve: { alias: { '@': `${import.meta.dirname}/../..` } },
  test: {
    include: ['test/expo/*.check.ts'],
    globalSetup: 'test/expo/install.ts',
    testTimeout: 900_000,
    hookTimeout: 900_000,
    maxWorkers: 2,
  },
});
