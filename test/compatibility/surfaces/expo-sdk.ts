import { join } from 'node:path';
import { jsSdkSurface } from './js-sdk';
import type { Surface } from './surface';

const OPTIONS = 'checkOptions(1)';

/** What the package in `folder` exports, and the options of its config plugin. */
export function expoSdkSurface(folder: string): Surface {
  const options = Object.entries(jsSdkSurface(join(folder, 'plugin/options.ts')))
    .filter(([place]) => place.startsWith(OPTIONS))
    .map(([place, terms]) => [place.replace(OPTIONS, 'plugin'), terms]);
  return { ...jsSdkSurface(join(folder, 'src/index.ts')), ...Object.fromEntries(options) };
}
