import { installBrowser } from './browser.js';
import { buildDashboard, buildServer, installDependencies, run } from './prepare.js';

await installDependencies();
await buildServer();
await buildDashboard();
await installBrowser();
run('npx', ['playwright', 'test', '--project', 'flows'], 'inherit');
