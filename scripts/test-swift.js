import { installDependencies, run } from './prepare.js';

await installDependencies();
run('scripts/with-swift', ['swift', 'build', '--build-tests', '-Xswiftc', '-warnings-as-errors'], 'inherit');
run('npx', ['vitest', 'run', '--config', 'test/swift/vitest.config.ts'], 'inherit');
