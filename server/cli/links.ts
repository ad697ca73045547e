import { Command, Option } from 'commander';
import * as z from 'zod';
import { sdkLinkSchema } from '@/server/api/rest/schemas';
import { CONSTANTS } from '@/server/links/constants';
import { warningsFor } from '@/server/links/link-view';
import { listSdkLinks, type SdkLink } from '@/server/links/list-links';
import { type Config, isObject } from '@/server/model/labels/config';
import { appWithId, withServices } from './with-services';

const TIMEOUT_MS = 15_000;

interface Flags {
  format: keyof typeof CONSTANTS;
  app?: string;
  url?: string;
  sdkKey?: string;
}

const linksAnswer = z.object({
  links: z.array(
    sdkLinkSchema.extend({
      // `z.record` would drop the key `__proto__`.
      config: z
        .custom<Config>(
          (config) => isObject(config) && Object.values(config).every((value) => typeof value === 'string'),
        )
        .nullable(),
    }),
  ),
});

const errorAnswer = z.object({ error: z.object({ message: z.string() }) });

export const linksCommand = new Command('links')
  .description("print an app's live links as constants for an SDK")
  .addOption(new Option('--format <language>').choices(Object.keys(CONSTANTS)).makeOptionMandatory())
  .addOption(new Option('--app <id>', 'read them from the database').conflicts(['url', 'sdkKey']))
  .option('--url <address>', 'fetch them from this server instead')
  .option('--sdk-key <key>', "the app's SDK key, with --url")
  .action(async ({ format, app, url, sdkKey }: Flags) => {
    function print(links: SdkLink[]): void {
      console.log(CONSTANTS[format](links));
      for (const { destination, surface } of links)
        for (const warning of warningsFor(destination, surface)) console.error(`${destination}: ${warning}`);
    }
    if (url && sdkKey) return print(await fetchLinks(url.trim(), sdkKey.trim()));
    if (!app) throw new Error('Name the app: give --app, or both --url and --sdk-key.');
    await withServices(async (services) =>
      print(await listSdkLinks(services, (await appWithId(services, app)).id)),
    );
  });

async function fetchLinks(url: string, sdkKey: string): Promise<SdkLink[]> {
  if (!/^https?:\/\//i.test(url)) throw new Error('--url must start with https:// or http://.');
  const response = await fetch(`${url.replace(/\/+$/, '')}/api/v1/sdk/links`, {
    headers: { authorization: `Bearer ${sdkKey}` },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: Error) => {
    throw new Error(`No answer from ${url}: ${(error.cause instanceof Error ? error.cause : error).message}`);
  });
  const body: unknown = await response.json().catch(() => undefined);
  const answer = linksAnswer.safeParse(body);
  if (answer.success) return answer.data.links;
  const reason =
    errorAnswer.safeParse(body).data?.error.message ?? "It is not Tessera's answer; check --url.";
  throw new Error(`${url} answered ${response.status}. ${reason}`);
}
