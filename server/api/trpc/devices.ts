import * as z from 'zod';
import { readDeviceContents } from '@/server/analytics/deletions/device-contents';
import { eraseDevice } from '@/server/analytics/deletions/erase-device';
import { DEVICE_COLUMNS } from '@/server/analytics/exports/columns';
import { chooseDevice } from '@/server/analytics/exports/export-events';
import { exportFile } from '@/server/analytics/exports/export-file';
import { deviceIdSchema } from '@/server/ingest/schema';
import { logError } from '@/server/platform/log';
import { asRefusal } from '@/server/platform/refusal';
import { audited } from './audited';
import { asAppAdmin, router } from './procedures';

const withDevice = asAppAdmin.input(z.object({ deviceId: deviceIdSchema }));

export const devicesRouter = router({
  contents: withDevice.query(({ ctx, input }) =>
    ctx.services.reports.readLatest(ctx.app, (snapshot) => readDeviceContents(snapshot, input.deviceId)),
  ),

  /** The REST route's file, in pieces. */
  export: withDevice.input(z.object({ format: z.enum(['csv', 'ndjson']) })).query(async function* ({
    ctx: { services, app },
    input,
  }): AsyncGenerator<string> {
    const leave = await services.turns.exports.enter(app.teamId);
    try {
      const { sections } = await chooseDevice(services.storage, app, input.deviceId);
      const file = { format: input.format, columns: DEVICE_COLUMNS, withEnd: false };
      // A piece may end within a character.
      const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
      for await (const piece of exportFile(services.storage, app, file, sections))
        yield decoder.decode(piece, { stream: true });
    } catch (error) {
      // The gate, which logs failures, is done before a stream begins.
      if (asRefusal(error).code === 'internal') logError(error, "A device's export failed");
      throw error;
    } finally {
      leave();
    }
  }),

  erase: withDevice.use(audited("Erase a device's data")).mutation(async ({ ctx, input }) => {
    const contents = await ctx.services.reports.readLatest(ctx.app, (snapshot) =>
      readDeviceContents(snapshot, input.deviceId),
    );
    await eraseDevice(ctx.services.sql, ctx.app.id, input.deviceId);
    return { events: contents?.events ?? 0 };
  }),
});
