// A larger fleet: copies of the parts, with other devices, written straight to storage.
import assert from 'node:assert';
import { tmpdir } from 'node:os';
import type { Services } from '@/server/boot/services';
import { CacheFolder } from '@/server/storage/duckdb/cache-folder';
import { Instances } from '@/server/storage/duckdb/instances';
import { PartCache } from '@/server/storage/duckdb/part-cache';
import { duck } from '@/server/storage/duckdb/sql';
import { readStored } from '@/server/storage/state';
import { SET_UP } from '@/server/storage/tables';
import { withWriter } from '@/server/storage/write/lock';
import { required } from '@/server/platform/required';
import { progress } from '../table';
import type { FilledApp } from './apps';

const CACHE_BYTES = 1e9;
const MEMORY_MEGABYTES = 1000;

/** No worker may run meanwhile. The copies keep their events' ids, which no report compares across devices. */
export async function multiplyFleet(
  { sql, storage }: Services,
  app: FilledApp,
  factor: number,
): Promise<FilledApp> {
  await storage.drain(app.id);
  const original = required(await readStored(sql, app.id), 'the fleet');
  const folder = new CacheFolder([tmpdir()]);
  const instances = new Instances(folder, MEMORY_MEGABYTES, SET_UP);
  const resources = { folder, instances, cache: new PartCache(folder, CACHE_BYTES) };
  const target = { pool: sql, resources, appId: app.id, share: 1, stopsAt: () => Infinity };
  try {
    for (let copy = 2; copy <= factor; copy++) {
      const outcome = await withWriter(target, async (writer) => {
        const device = duck`device + ${writer.state.devices} as device`;
        for (const part of original.parts) {
          const changed =
            part.table === 'devices' ? [device, duck`deviceId || ${`-${copy}`} as deviceId`] : [device];
          const rows = duck`select * replace (${changed}) from ${writer.rowsOf(part.table, [part])}`;
          await writer.add(part.table, rows, part.type, { isSorted: true });
          // Other processes remove a cache that is left untouched.
          await folder.sweep();
        }
        writer.state.devices += original.state.devices;
        writer.state.realDevices += original.state.realDevices;
        return true;
      });
      assert.strictEqual(outcome.progress, 'done');
      progress(`Copying the fleet: ${copy} of ${factor}`);
    }
  } finally {
    instances.closeIdle();
    await folder.remove();
  }
  await storage.drain(app.id);
  return { ...app, events: factor * app.events };
}
