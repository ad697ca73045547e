// Builds `dist`, with the native SDKs' sources in it, so that the repository holds them only once.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { buildSync } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['../../node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
buildSync({
  entryPoints: { index: 'src/index.ts', plugin: 'plugin/index.ts' },
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'es2019',
  outdir: 'dist',
});
cpSync('../swift/Sources', 'dist/swift/Sources', { recursive: true });
cpSync('Tessera.podspec', 'dist/swift/Tessera.podspec');
cpSync('../android/src/main/kotlin', 'dist/kotlin', { recursive: true });
