import type { TransactionSql } from 'postgres';
import { drizzleOn } from '@/db/drizzle-on';
import { inTransaction, type Transactable } from '@/db/transaction';
import { type Change, recordAudit } from '@/server/accounts/teams/audit';
import type { Services } from '@/server/boot/services';
import type { App } from '@/server/model/app';

/** In a change, its `sql` and `db` are the transaction that also writes the audit entry. */
export type CallServices = Omit<Services, 'sql'> & { sql: Transactable };

/** Who changes which team, or which of its apps. */
export interface Author {
  actor: string;
  teamId: string;
  app?: Pick<App, 'id' | 'name'>;
}

/**
 * Commits a change together with its audit entry, or neither. `describe` gives the entry, or false if nothing was
 * changed. The transaction is open while `change` runs, so that must wait for no reader and no mail server.
 */
export async function commitChange<T>(
  services: Services,
  { actor, teamId, app }: Author,
  change: (services: CallServices) => Promise<T>,
  describe: (result: T) => Pick<Change, 'action' | 'about'> | false,
): Promise<T> {
  const changeAndLog = async (sql: TransactionSql): Promise<T> => {
    const db = drizzleOn(sql);
    const result = await change({ ...services, sql, db });
    const entry = describe(result);
    if (entry) await recordAudit(db, teamId, { ...entry, actor, app: app?.name });
    return result;
  };
  const result = await services.turns.changes.run(teamId, () => inTransaction(services.sql, changeAndLog));
  // Only now, or they could read the app again as it was before the commit.
  if (app) {
    services.senders.forget(app.id);
    services.storage.wake(app.id);
  }
  return result;
}
