import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeApi } from '@/server/api/openapi/document';
import { ROUTES } from '@/server/api/rest';
import { program } from '@/server/cli/program';
import { migrationsFolder } from '@/server/platform/paths';
import { environment } from '@/server/platform/settings';
import { readJson, writeEntries } from '../files';
import { apiSurface } from './api';
import { cliSurface } from './cli';
import { expoSdkSurface } from './expo-sdk';
import { flutterSdkSurface } from './flutter-sdk';
import { jsSdkSurface } from './js-sdk';
import { kotlinSdkSurface } from './kotlin-sdk';
import { migrationsSurface } from './migrations';
import { settingsSurface } from './settings';
import { breaks, type Surface } from './surface';
import { swiftSdkSurface } from './swift-sdk';

const ROOT = join(import.meta.dirname, '../../..');

const sourcesIn = (folder: string, ending: string) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => readFileSync(join(ROOT, folder, name), 'utf8'));

export const SNAPSHOTS = join(import.meta.dirname, '../snapshots');

/** Each reads its surface from today's code. */
export const SURFACES: Record<string, () => Surface> = {
  api: () => apiSurface(describeApi(ROUTES, 'https://tessera.example.com')),
  cli: () => cliSurface(program),
  settings: () => settingsSurface(environment),
  'js-sdk': () => jsSdkSurface(join(ROOT, 'sdk/js/src/index.ts')),
  'swift-sdk': () =>
    swiftSdkSurface(
      sourcesIn('sdk/swift/Sources', '.swift'),
      readFileSync(join(ROOT, 'Package.swift'), 'utf8'),
    ),
  'kotlin-sdk': () => kotlinSdkSurface(sourcesIn('sdk/android/src/main', '.kt')),
  'expo-sdk': () => expoSdkSurface(join(ROOT, 'sdk/expo')),
  'flutter-sdk': () => flutterSdkSurface(join(ROOT, 'sdk/flutter')),
  migrations: () => migrationsSurface(migrationsFolder),
};

/** Writes a snapshot, unless that would hide a break. */
export function recordSnapshot(path: string, current: Surface) {
  const broken = existsSync(path) ? breaks(readJson(path), current) : [];
  if (broken.length > 0) throw new Error(`Only additions are recorded.\n${broken.join('\n')}`);
  const places = Object.keys(current).sort();
  writeEntries(path, Object.fromEntries(places.map((place) => [place, current[place]])));
}
