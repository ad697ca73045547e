import * as z from 'zod';

export const MAX_LIST = 20;
const MAX_TEXT = 2048;
/** Leaves room for the TXT record's prefix in the 253 characters of a DNS name. */
const MAX_HOST = 244;
const HOST = /^(?:(?!-)[a-z0-9-]{1,63}(?<!-)\.)+[a-z][a-z0-9-]{0,61}[a-z0-9]$/;

/** Text that `read` turns into its one right spelling, or refuses with undefined. */
function spelling(read: (text: string) => string | undefined, message: string): z.ZodType<string, string> {
  return z
    .string(message)
    .max(MAX_TEXT, 'must be at most 2,048 characters')
    .transform((text, context) => {
      const value = read(text.trim());
      if (value === undefined) context.addIssue(message);
      return value ?? z.NEVER;
    });
}

/** An array, or text as it is pasted into a form. */
function listOf(
  read: (item: string) => string | undefined,
  what: string,
): z.ZodType<string[], string | string[] | null | undefined> {
  return z
    .union([z.string(), z.array(z.string())], 'must be text or a list of texts')
    .nullish()
    .transform((given, context) => {
      const values = new Set<string>();
      const items = [given ?? []].flat().flatMap((text) => text.replace(/SHA-?256:/gi, ' ').split(/[\s,;]+/));
      for (const item of items.filter(Boolean)) {
        const value = read(item);
        if (value === undefined) context.addIssue(`"${item.slice(0, 100)}" is not ${what}`);
        else if (values.add(value).size > MAX_LIST) context.addIssue(`must list at most ${MAX_LIST}`);
        if (context.issues.length > 0) break;
      }
      return [...values];
    });
}

function readHost(text: string): string | undefined {
  const url = URL.parse(`https://${text.replace(/^(https?:\/\/|applinks:)/i, '')}`);
  if (!url || url.href !== `https://${url.hostname}/`) return undefined;
  const host = url.hostname.replace(/\.$/, '');
  return host.length <= MAX_HOST && HOST.test(host) ? host : undefined;
}

function readAppleAppId(text: string): string | undefined {
  if (!/^[a-z0-9]{10}\.[a-z0-9.-]{0,154}[a-z0-9]$/i.test(text)) return undefined;
  return text.slice(0, 10).toUpperCase() + text.slice(10);
}

function readFingerprint(text: string): string | undefined {
  const digits = text.replace(/[:-]/g, '').toUpperCase();
  return /^[0-9A-F]{64}$/.test(digits) ? digits.replace(/..(?!$)/g, '$&:') : undefined;
}

function readPackage(text: string): string | undefined {
  return text.length <= MAX_TEXT && /^[a-z]\w*(\.[a-z]\w*)+$/i.test(text) ? text : undefined;
}

function readFallback(text: string): string | undefined {
  if (text === '') return text;
  const url = URL.parse(/^[\w-]+(\.[\w-]+)+([/?#]|$)/.test(text) ? `https://${text}` : text);
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password ? url.href : undefined;
}

const A_PACKAGE = 'a package name such as com.example.app';
const fingerprints = listOf(readFingerprint, 'a SHA-256 fingerprint, which has 32 hexadecimal pairs');

const androidApp = z.object(
  {
    package: spelling(readPackage, `must be ${A_PACKAGE}`),
    fingerprints: fingerprints.refine((list) => list.length > 0, 'an Android package needs at least one'),
  },
  'must be an object with "package" and "fingerprints"',
);

export const domainSettingsInput = z.object({
  appleAppIds: listOf(readAppleAppId, 'a team id and a bundle id, such as ABCDE12345.com.example.app'),
  androidPackage: listOf(readPackage, A_PACKAGE).describe(
    'One package, or several that share the fingerprints.',
  ),
  androidFingerprints: fingerprints,
  moreAndroidApps: z
    .array(androidApp, 'must be a list')
    .nullish()
    .describe('Further packages, each with fingerprints of its own.'),
  fallbackUrl: spelling(readFallback, 'must be an http or https address with no user or password').nullish(),
});

export const domainInput = domainSettingsInput.extend({
  host: spelling(readHost, 'must be a domain name such as links.example.com, with no port, path or wildcard'),
});

export type DomainSettings = z.output<typeof domainSettingsInput>;
export type DomainInput = z.output<typeof domainInput>;
