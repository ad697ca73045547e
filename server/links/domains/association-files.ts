import { androidAppsOf, type AndroidFields } from './android-apps';

export interface Association extends AndroidFields {
  appleAppIds: string[];
}

/** What Apple and Android fetch from /.well-known, by file name. */
export const ASSOCIATION_FILES = {
  'apple-app-site-association': ({ appleAppIds }: Association): object => ({
    applinks: {
      details: appleAppIds.length > 0 ? [{ appIDs: appleAppIds, components: [{ '/': '*' }] }] : [],
    },
  }),
  'assetlinks.json': (association: Association): object[] =>
    androidAppsOf(association).map((app) => ({
      relation: ['delegate_permission/common.handle_all_urls'],
      target: {
        namespace: 'android_app',
        package_name: app.package,
        sha256_cert_fingerprints: app.fingerprints,
      },
    })),
};

export type FileName = keyof typeof ASSOCIATION_FILES;

export const FILE_NAMES = Object.keys(ASSOCIATION_FILES) as FileName[];

export function associationFile(name: FileName, association: Association): string {
  return `${JSON.stringify(ASSOCIATION_FILES[name](association), null, 2)}\n`;
}
