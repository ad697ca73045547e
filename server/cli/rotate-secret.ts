import { randomBytes } from 'node:crypto';
import { Command } from 'commander';
import { rotateSecret } from '@/server/boot/rotate-secret';
import type { Services } from '@/server/boot/services';
import { openDataDir } from '@/server/platform/data-dir';
import { readInstallation, refuseWeak } from '@/server/platform/secrets/secret-check';
import { finishRotation, stageSecret } from '@/server/platform/secrets/secret-file';
import { HOW_TO_MAKE_ONE } from '@/server/platform/secrets/secret-strength';
import { Vault } from '@/server/platform/secrets/vault';
import { printLines } from './terminal';
import { withServices } from './with-services';

const NEW_SECRET = 'TESSERA_NEW_SECRET';

export const rotateSecretCommand = new Command('rotate-secret')
  .summary('change the secret, and keep every link and sealed key')
  .description(
    `Seals the signing keys, webhooks and APNs keys under a new secret, all or none of them. Give the new secret in ${NEW_SECRET}; one that lives in the data directory is generated otherwise. Everyone is signed out. Running servers answer 503 until they are restarted with the new secret.`,
  )
  .action(() =>
    withServices(async (services) => printLines(await rotate(services, process.env[NEW_SECRET])), {
      anySecret: true,
    }),
  );

async function rotate({ db, vault, settings }: Services, given: string | undefined): Promise<string[]> {
  const dataDir = settings.secret === undefined ? openDataDir(settings.dataDir) : undefined;
  const secret = chooseSecret(given, dataDir !== undefined);
  const next = new Vault(secret);
  refuseWeak(next, NEW_SECRET);

  const row = await readInstallation(db);
  if (!row) throw new Error('This database has no secret yet. Check DATABASE_URL and TESSERA_DATA_DIR.');
  if (next.opens(row.secretCheck)) return [`The database already uses ${NEW_SECRET}. Nothing was changed.`];

  let kept = '';
  const counts = await rotateSecret(db, vault, next, () => {
    if (dataDir) kept = stageSecret(dataDir, secret);
  });
  await finishRotation(db, settings);
  return [
    `The secret is changed. ${[...counts].map(([name, count]) => `${name}: ${count}.`).join(' ')} Everyone is signed out.`,
    ...(dataDir
      ? ['Restart every server now.', `Earlier backups need the old secret. Move it to a safe place: ${kept}`]
      : [
          'Set TESSERA_SECRET to the new secret, and restart every server now.',
          'Earlier backups need the old secret, so keep it as long as them.',
        ]),
  ];
}

function chooseSecret(given: string | undefined, inFile: boolean): string {
  if (given?.trim()) return given.trim();
  if (inFile) return randomBytes(32).toString('base64url');
  throw new Error(
    `Set ${NEW_SECRET} to the new secret, and leave TESSERA_SECRET as it is. ${HOW_TO_MAKE_ONE}`,
  );
}
