import * as z from 'zod';
import { readDeviceContents } from '@/server/analytics/deletions/device-contents';
import { eraseDevice } from '@/server/analytics/deletions/erase-device';
import { DEVICE_COLUMNS } from '@/server/analytics/exports/columns';
import { exportDevice } from '@/server/analytics/exports/export-events';
import { textFile } from '@/server/analytics/exports/text-file';
import { deviceIdSchema } from '@/server/ingest/schema';
import { logError } from '@/server/platform/log';
import { asRefusal } from '@/server/platform/refusal';
import { audited } from './audited';
import { asAppAdmin, router } from './procedures';

const withDevice = asAppAdmin.input(z.object({ deviceId: deviceIdSchema }));

export const devicesRouter = router({
  contents: withDevice.query(({ ctx, input }) =>
    readDeviceContents(ctx.services.sql, ctx.app.id, input.deviceId),
  ),

  /** The REST route's file, in pieces. */
  export: withDevice.input(z.object({ format: z.enum(['csv', 'ndjson']) })).query(async function* ({
    ctx: { services, app },
    input,
  }): AsyncGenerator<string> {
    const leave = await services.turns.exports.enter(app.teamId);
    try {
      const pages = exportDevice(services.exportSql, app.id, input.deviceId);
      for await (const piece of textFile(input.format, DEVICE_COLUMNS, pages, false))
        yield Buffer.from(piece).toString();
    } catch (error) {
      // The gate, which logs failures, is done before a stream begins.
      if (asRefusal(error).code === 'internal') logError(error, "A device's export failed");
      throw error;
    } finally {
      leave();
    }
  }),

  erase: withDevice.use(audited("Erase a device's data")).mutation(async ({ ctx, input }) => {
    const contents = await readDeviceContents(ctx.services.sql, ctx.app.id, input.deviceId);
    await eraseDevice(ctx.services, ctx.app.id, input.deviceId);
    return { events: contents?.events ?? 0 };
  }),
});
