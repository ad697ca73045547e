import './build.js';
import { bundle, run } from './prepare.js';

await bundle({
  bench: 'bench/main.ts',
  'bench-floor': 'bench/baselines/floor.ts',
  'bench-bare-apns': 'bench/baselines/bare-apns.ts',
});
run(process.execPath, ['dist/bench.js', ...process.argv.slice(2)], 'inherit');
