// The quick loop. ESLint's cache misses a fault that a change causes in another file, so CI lints without it.
import { exec } from 'node:child_process';
import { installDependencies, root } from './prepare.js';

const STEPS = {
  ESLint: 'eslint . --cache --cache-strategy content',
  Prettier: 'prettier --check . --cache',
  'Import order': 'npm run -s lint:imports',
  'Unused code': 'npm run -s lint:unused',
  Types: 'tsc',
  'Unit tests': 'vitest run --project unit',
};

await installDependencies();
// They run side by side, so each one's output is held back, and shown if it fails.
for (const [name, command] of Object.entries(STEPS)) {
  exec(command, { cwd: root, maxBuffer: Infinity }, (error, stdout, stderr) => {
    console.log(error ? `✗ ${name}: ${command}\n${stdout}${stderr}` : `✓ ${name}`);
    if (error) process.exitCode = 1;
  });
}
