// Brings a checkout to a runnable state. It runs before anything is installed, so it imports only Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '..');

/**
 * Runs a command in the project's root, and exits if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').StdioOptions} stdio By default all output goes to stderr, which keeps `--json` clean.
 */
export function run(command, args, stdio = ['ignore', 2, 2]) {
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1' };
  const { status, error } = spawnSync(command, args, { cwd: root, env, stdio });
  if (status === 0) return;
  console.error(`"${command} ${args.join(' ')}" failed. ${error?.message ?? 'See its output above.'}`);
  process.exit(status ?? 1);
}

/** @param {string[]} inputs Files and folders, from the root. */
function fingerprint(inputs) {
  const hash = createHash('sha256');
  /** @param {string} path */
  const visit = (path) => {
    const file = join(root, path);
    if (!existsSync(file) || /\.test\.tsx?$/.test(path)) return;
    if (!statSync(file).isDirectory()) hash.update(path).update(readFileSync(file));
    else for (const name of readdirSync(file).sort()) visit(join(path, name));
  };
  inputs.forEach(visit);
  return hash.digest('hex');
}

/**
 * Does `work` unless `folder` was made from these very inputs.
 * @param {string} folder
 * @param {string[]} inputs
 * @param {() => unknown} work
 */
async function whenStale(folder, inputs, work) {
  const stamp = join(root, folder, '.tessera-stamp');
  const wanted = fingerprint(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  rmSync(stamp, { force: true });
  await work();
  writeFileSync(stamp, wanted);
}

export function installDependencies() {
  return whenStale('node_modules', ['package-lock.json'], () => {
    console.error('Installing dependencies…');
    run('npm', ['install', '--include=dev', '--no-save', '--loglevel=error']);
  });
}

/**
 * Packages are bundled, since loading their hundreds of modules would slow the start of every process.
 * These are not: they find files of their own by path, or are loaded only when needed.
 */
const EXTERNAL = ['@duckdb/node-api', 'cbor-x', 'next', 'nodemailer', 'roaring-wasm'];

/** Bundled CommonJS packages load Node's own modules with this. */
const DEFINE_REQUIRE =
  "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);";

/** @param {Record<string, string>} entryPoints Sources, by the name that each gets in `dist/`. */
export async function bundle(entryPoints) {
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints,
    outdir: 'dist',
    bundle: true,
    external: EXTERNAL,
    banner: { js: DEFINE_REQUIRE },
    platform: 'node',
    format: 'esm',
    target: 'node20',
    sourcemap: true,
  });
}

export function buildServer() {
  return whenStale('dist', ['server', 'db', 'package-lock.json', 'scripts/prepare.js'], () =>
    bundle({ cli: 'server/cli/index.ts' }),
  );
}

export function buildDashboard() {
  const inputs = ['app', 'components', 'server', 'db', 'sdk/js/src', 'next.config.js', 'package-lock.json'];
  return whenStale('.next', inputs, () => {
    console.error('Building the dashboard…');
    run('npx', ['next', 'build']);
  });
}
