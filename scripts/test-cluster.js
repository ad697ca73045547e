import { run } from './prepare.js';

if (!process.env.CITUS_URL) {
  console.error(
    'Set CITUS_URL to a Citus coordinator with two workers, such as postgres://postgres@127.0.0.1:9700/postgres. See docs/hosting/scaling.md.',
  );
  process.exit(1);
}

await import('./build.js');
process.env.TEST_CLUSTER_URL = process.env.CITUS_URL;
run(
  'npx',
  ['vitest', 'run', '--config', 'test/cluster/vitest.config.ts', ...process.argv.slice(2)],
  'inherit',
);
