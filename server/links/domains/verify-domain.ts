import { and, eq, isNotNull, ne } from 'drizzle-orm';
import { isUniqueViolation, type Db } from '@/db/connect';
import { linkDomains } from '@/db/schema/domains';
import { Refusal } from '@/server/platform/refusal';
import { type Domain, getDomain, markVerified } from './domains';
import { proofOf, publishedValues, type ResolveTxt } from './proof';

/**
 * DNS decides: a host passes to another app once the record of the app that held it is gone. A missing record
 * alone takes nothing away, since devices would remember a slip in DNS for a week.
 */
export async function verifyDomain(
  { db, resolveTxt }: { db: Db; resolveTxt: ResolveTxt },
  appId: number,
  id: string,
): Promise<Domain> {
  const domain = await getDomain(db, appId, id);
  const { name, value } = domain.txtRecord;
  const published = await publishedValues(resolveTxt, name);
  if (!published.includes(value)) {
    throw new Refusal(
      'conflict',
      `${name} has no TXT record "${value}". A new record can take a while to show.`,
    );
  }
  const taken = new Refusal(
    'conflict',
    `Another app has verified ${domain.host}. Remove its TXT record from ${name} first.`,
  );
  try {
    return await db.transaction(async (tx) => {
      const [holder] = await tx
        .update(linkDomains)
        .set({ verifiedAt: null })
        .where(
          and(
            eq(linkDomains.host, domain.host),
            isNotNull(linkDomains.verifiedAt),
            ne(linkDomains.id, domain.id),
          ),
        )
        .returning();
      if (holder && published.includes(proofOf(holder).value)) throw taken;
      return markVerified(tx, appId, id);
    });
  } catch (error) {
    throw isUniqueViolation(error) ? taken : error;
  }
}
