import * as z from 'zod';
import { readContents } from '@/server/analytics/deletions/contents';
import { erase } from '@/server/analytics/deletions/erase';
import { OWNER_COLUMNS } from '@/server/analytics/exports/columns';
import { chooseOwner } from '@/server/analytics/exports/export-events';
import { exportFile } from '@/server/analytics/exports/export-file';
import { idSchema } from '@/server/ingest/schema';
import { OWNER_TYPES } from '@/server/model/owner';
import { logError } from '@/server/platform/log';
import { asRefusal } from '@/server/platform/refusal';
import { audited } from './audited';
import { asAppAdmin, router } from './procedures';

const withOwner = asAppAdmin.input(
  z.object({ owner: z.object({ type: z.enum(OWNER_TYPES), id: idSchema }) }),
);

export const ownersRouter = router({
  contents: withOwner.query(({ ctx, input }) =>
    ctx.services.reports.readLatest(ctx.app, (snapshot) => readContents(snapshot, input.owner)),
  ),

  /** The REST route's file, in pieces. */
  export: withOwner.input(z.object({ format: z.enum(['csv', 'ndjson']) })).query(async function* ({
    ctx: { services, app },
    input,
  }): AsyncGenerator<string> {
    const leave = await services.turns.exports.enter(app.teamId);
    try {
      const { sections } = await chooseOwner(services.storage, app, input.owner);
      const file = { format: input.format, columns: OWNER_COLUMNS, withEnd: false };
      // A piece may end within a character.
      const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
      for await (const piece of exportFile(services.storage, app, file, sections))
        yield decoder.decode(piece, { stream: true });
    } catch (error) {
      // The gate, which logs failures, is done before a stream begins.
      if (asRefusal(error).code === 'internal') logError(error, 'An export failed');
      throw error;
    } finally {
      leave();
    }
  }),

  erase: withOwner.use(audited("Erase a device's or a user's data")).mutation(async ({ ctx, input }) => {
    const contents = await ctx.services.reports.readLatest(ctx.app, (snapshot) =>
      readContents(snapshot, input.owner),
    );
    await erase(ctx.services.sql, ctx.app.id, input.owner);
    return { events: contents?.events ?? 0 };
  }),
});
