import { inTransaction, type Transactable } from '@/db/transaction';
import type { Owner } from '@/server/model/owner';
import { erasePushesOfDevices } from '@/server/push/forget-activities';

/** Events go in their place in the queue, so later ones start afresh. A device's pushes and tokens go at once. */
export function erase(pool: Transactable, appId: number, { type, id }: Owner): Promise<void> {
  return inTransaction(pool, async (sql) => {
    if (type === 'device') await erasePushesOfDevices(sql, appId, [id]);
    await sql`insert into event_queue (app_id, size, ${sql(`erased_${type}`)}) values (${appId}, 1, ${id})`;
  });
}
