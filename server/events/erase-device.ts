import type { Services } from '../runtime/services';

/**
 * Unlinks the id at once, and leaves it to the fold to delete the events and take back their counts.
 * Should the id send again, it is a new device.
 */
export async function eraseDevice(
  { sql, folder }: Pick<Services, 'sql' | 'folder'>,
  appId: number,
  deviceId: string,
): Promise<void> {
  await sql`
    with erased as (
      update devices set external_id = null where app_id = ${appId} and external_id = ${deviceId} returning number
    )
    insert into fold_queue (app_id, size, erased_device) select ${appId}, 1, number from erased`;
  folder.wake(appId);
}
