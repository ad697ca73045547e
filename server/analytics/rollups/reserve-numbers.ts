import type { Query } from '@/db/connect';
import type { StoredEvent } from '@/server/model/event';

/**
 * A failover under release 0.1.0 could leave events with numbers that the counters have not reached. Handed out later,
 * those would give the events another's labels or device.
 */
export async function reserveNumbers(sql: Query, appId: number, events: StoredEvent[]): Promise<void> {
  let [devices, labelSets] = [0, 0];
  for (const { device, labels, deviceLabels } of events) {
    devices = Math.max(devices, device + 1);
    labelSets = Math.max(labelSets, labels + 1, deviceLabels + 1);
  }
  const counters = await sql<
    { name: string; used: number }[]
  >`select name, used from counters where app_id = ${appId}`;
  // In the order in which ingest locks them.
  for (const [name, needed] of Object.entries({ label_sets: labelSets, devices })) {
    if (needed <= (counters.find((counter) => counter.name === name)?.used ?? 0)) continue;
    await sql`
      insert into counters (app_id, name, used) values (${appId}, ${name}, ${needed})
      on conflict (app_id, name) do update set used = greatest(counters.used, excluded.used)`;
  }
}
