import { buildDashboard, buildServer, bundle, installDependencies, run } from './prepare.js';

await installDependencies();
await buildServer();
if (!process.argv.includes('--no-dashboard')) await buildDashboard();
await bundle({
  bench: 'bench/main.ts',
  'bench-floor': 'bench/baselines/floor.ts',
  'bench-bare-apns': 'bench/baselines/bare-apns.ts',
});
// As bin/tessera.js sets it. The benchmark uses storage itself, and the servers that it starts inherit this.
process.env.UV_THREADPOOL_SIZE ??= '24';
run(process.execPath, ['dist/bench.js', ...process.argv.slice(2)], 'inherit');
