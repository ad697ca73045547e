import { and, eq, type SQL, sql } from 'drizzle-orm';
import * as z from 'zod';
import type { Db } from '@/db/connect';
import { apps } from '@/db/schema/apps';
import { linkDomains } from '@/db/schema/domains';
import { UUID } from '@/server/model/ids';
import { invalid, Refusal } from '@/server/platform/refusal';
import type { Settings } from '@/server/platform/settings';
import { type AndroidFields, androidFieldsOf } from './android-apps';
import { type DomainInput, type DomainSettings, MAX_LIST } from './domain-input';
import { bareHost, ownHost } from './hosts';
import { proofOf } from './proof';

const MAX_DOMAINS = 20;

export const domainSchema = z
  .object({
    id: z.string(),
    host: z.string(),
    appleAppIds: z.array(z.string()),
    androidPackage: z.string().nullable(),
    androidFingerprints: z.array(z.string()),
    moreAndroidApps: z
      .array(z.object({ package: z.string(), fingerprints: z.array(z.string()) }))
      .describe('The Android apps after the first.'),
    fallbackUrl: z.string().nullable(),
    txtRecord: z.object({ name: z.string(), value: z.string() }).describe('Publish it to prove ownership.'),
    verifiedAt: z.string().nullable(),
    createdAt: z.string(),
  })
  .meta({ id: 'LinkDomain' });

export type Domain = z.output<typeof domainSchema>;
type Row = typeof linkDomains.$inferSelect;
type Columns = Pick<Row, keyof DomainSettings>;

export async function listDomains(db: Db, appId: number): Promise<Domain[]> {
  const rows = await db
    .select()
    .from(linkDomains)
    .where(eq(linkDomains.appId, appId))
    .orderBy(linkDomains.host);
  return rows.map(shown);
}

export async function getDomain(db: Db, appId: number, id: string): Promise<Domain> {
  return found(await db.select().from(linkDomains).where(isDomain(appId, id)));
}

export async function registerDomain(
  { db, settings }: { db: Db; settings: Settings },
  appId: number,
  { host, ...given }: DomainInput,
): Promise<Domain> {
  if (host === ownHost(settings))
    throw invalid('host', "host: is Tessera's own address. A link domain needs a host of its own.");
  const columns = columnsOf(host, given);
  return db.transaction(async (tx) => {
    // Registrations take turns, so that the limit holds.
    await tx.select({ id: apps.id }).from(apps).where(eq(apps.id, appId)).for('no key update');
    if ((await tx.$count(linkDomains, eq(linkDomains.appId, appId))) >= MAX_DOMAINS)
      throw new Refusal('conflict', `An app has at most ${MAX_DOMAINS} link domains. Remove one first.`);
    const [row] = await tx
      .insert(linkDomains)
      .values({ appId, host, ...columns })
      .onConflictDoNothing()
      .returning();
    if (!row)
      throw new Refusal('conflict', `This app already has ${host}. Edit it instead.`, { field: 'host' });
    return shown(row);
  });
}

export async function updateDomain(
  db: Db,
  appId: number,
  id: string,
  given: DomainSettings,
): Promise<Domain> {
  const { host } = await getDomain(db, appId, id);
  return found(
    await db.update(linkDomains).set(columnsOf(host, given)).where(isDomain(appId, id)).returning(),
  );
}

export async function removeDomain(db: Db, appId: number, id: string): Promise<Domain> {
  return found(await db.delete(linkDomains).where(isDomain(appId, id)).returning());
}

export async function markVerified(db: Db, appId: number, id: string): Promise<Domain> {
  const verifiedAt = sql`coalesce(${linkDomains.verifiedAt}, now())`;
  return found(await db.update(linkDomains).set({ verifiedAt }).where(isDomain(appId, id)).returning());
}

function isDomain(appId: number, id: string): SQL | undefined {
  return UUID.test(id) ? and(eq(linkDomains.appId, appId), eq(linkDomains.id, id)) : sql`false`;
}

function found([row]: Row[]): Domain {
  if (!row) throw new Refusal('not_found', 'This app has no link domain with that id.');
  return shown(row);
}

function columnsOf(host: string, given: DomainSettings): Columns {
  const { appleAppIds, fallbackUrl } = given;
  const android = androidColumnsOf(given);
  if (fallbackUrl && bareHost(new URL(fallbackUrl).host) === host)
    throw invalid('fallbackUrl', 'fallbackUrl: must be on another host, or it would redirect to itself');
  return { appleAppIds, ...android, fallbackUrl: fallbackUrl || null };
}

/** A package that is named twice gets the fingerprints of both. */
function androidColumnsOf(given: DomainSettings): AndroidFields {
  const { androidPackage: packages, androidFingerprints, moreAndroidApps } = given;
  if (packages.length > 0 && androidFingerprints.length === 0)
    throw invalid('androidFingerprints', 'androidFingerprints: an Android package needs at least one');
  if (packages.length === 0 && androidFingerprints.length > 0)
    throw invalid('androidPackage', 'androidPackage: must be given with fingerprints');

  const byPackage = new Map(packages.map((name) => [name, androidFingerprints]));
  for (const app of moreAndroidApps ?? []) {
    const fingerprints = [...new Set([...(byPackage.get(app.package) ?? []), ...app.fingerprints])];
    if (byPackage.set(app.package, fingerprints).size > MAX_LIST || fingerprints.length > MAX_LIST) {
      throw invalid(
        'moreAndroidApps',
        `moreAndroidApps: a domain has at most ${MAX_LIST} packages, each with at most ${MAX_LIST} fingerprints`,
      );
    }
  }
  return androidFieldsOf([...byPackage].map(([name, fingerprints]) => ({ package: name, fingerprints })));
}

function shown(row: Row): Domain {
  const { id, host, appleAppIds, androidPackage, androidFingerprints, moreAndroidApps, fallbackUrl } = row;
  return {
    id,
    host,
    appleAppIds,
    androidPackage,
    androidFingerprints,
    moreAndroidApps,
    fallbackUrl,
    txtRecord: proofOf(row),
    verifiedAt: row.verifiedAt?.toISOString() ?? null,
    createdAt: row.createdAt.toISOString(),
  };
}
