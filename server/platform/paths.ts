import { basename, join } from 'node:path';

/** The package's folder, whether this runs from a bundle in `dist/` or, in a test, from its source. */
export const packageRoot = join(
  import.meta.dirname,
  basename(import.meta.dirname) === 'dist' ? '..' : '../..',
);

export const migrationsFolder = join(packageRoot, 'db', 'migrations');
