// Runs the tests of an SDK that needs more than Node, such as those in test/android.
import { installDependencies, run } from './prepare.js';

await installDependencies();
run('npx', ['vitest', 'run', '--config', `test/${process.argv[2]}/vitest.config.ts`], 'inherit');
