import { expect, test } from 'vitest';
import { defaultDataDir } from './data-dir';

test.each([
  ['/srv/site', '/srv/site/.tessera'],
  ['/srv/site/node_modules', '/srv/site/.tessera'],
  ['/srv/site/node_modules/a/node_modules/tessera', '/srv/site/.tessera'],
  ['/srv/node_modules_old', '/srv/node_modules_old/.tessera'],
])('run in %s, data goes to %s', (workingDir, dataDir) => expect(defaultDataDir(workingDir)).toBe(dataDir));
