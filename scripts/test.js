import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { installBrowser } from './browser.js';
import { buildServer, installDependencies, root, run } from './prepare.js';

await installDependencies();
await buildServer();

// Only the browser tests need the dashboard, so it is built while the others run.
const build = spawn(process.execPath, ['scripts/build.js'], {
  cwd: root,
  stdio: ['ignore', 'ignore', 'pipe'],
});
const vitest = spawn('npx', ['vitest', 'run', '--project', 'unit', '--project', 'server'], {
  cwd: root,
  stdio: 'inherit',
});
const [buildLog, [buildCode], [vitestCode]] = await Promise.all([
  text(build.stderr),
  once(build, 'close'),
  once(vitest, 'close'),
]);
if (buildCode !== 0) console.error(buildLog);
if (buildCode !== 0 || vitestCode !== 0) process.exit(1);

await installBrowser();
run('npx', ['playwright', 'test', '--project', 'numbers'], 'inherit');
