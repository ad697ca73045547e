#!/usr/bin/env node
// DuckDB works on Node's thread pool, where four threads would leave none for ingest's gzip and signatures. The size is
// read when the pool is first used, which loading an ES module does. So this one file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= '24';

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tessera needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

async function main() {
  // A checkout builds itself. An installed package has no sources, and comes built.
  if (process.getBuiltinModule('node:fs').existsSync(`${__dirname}/../server`)) {
    if (process.platform === 'win32') {
      console.error('Tessera runs on Linux and macOS. On Windows, use Docker or WSL.');
      process.exit(1);
    }
    const prepare = await import('../scripts/prepare.js');
    await prepare.installDependencies();
    await prepare.buildServer();
    const servesPages = process.argv[2] === 'start' && (process.env.TESSERA_ROLES ?? 'web').includes('web');
    if (servesPages) await prepare.buildDashboard();
  }

  Object.assign(process.env, { NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' });
  await import(process.getBuiltinModule('node:url').pathToFileURL(`${__dirname}/../dist/cli.js`).href);
}

void main();
