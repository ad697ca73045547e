import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Turbopack imports a package that it does not bundle as `name-<hash>`, through a symbolic link in
 * the build's own `node_modules`. npm packs neither, so the build is made to import `name` itself.
 * @param {string} build The `.next` folder.
 */
export function usePlainExternals(build) {
  const links = join(build, 'node_modules');
  if (!existsSync(links)) return;
  const aliases = readdirSync(links).flatMap((name) =>
    name.startsWith('@') ? readdirSync(join(links, name)).map((inner) => `${name}/${inner}`) : name,
  );
  for (const name of readdirSync(join(build, 'server'), { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.js')) continue;
    const file = join(build, 'server', name);
    const code = readFileSync(file, 'utf8');
    const plain = aliases.reduce((text, alias) => text.replaceAll(alias, alias.replace(/-\w+$/, '')), code);
    if (plain !== code) writeFileSync(file, plain);
  }
  rmSync(links, { recursive: true });
}
