import './build.js';
import { installBrowser } from './browser.js';
import { run } from './prepare.js';

run('npx', ['vitest', 'run'], 'inherit');
await installBrowser();
run('npx', ['playwright', 'test'], 'inherit');
