import { Command } from 'commander';
import { eq } from 'drizzle-orm';
import * as z from 'zod';
import { teams } from '@/db/schema/teams';
import { recordAudit } from '@/server/accounts/teams/audit';
import { parse } from '@/server/platform/refusal';
import { withServices } from './with-services';

const flagsSchema = z.object({
  team: z.uuid("must be a team's id, as in the address of its page"),
  events: z
    .string()
    .regex(/^(default|\d{1,15})$/, 'must be a whole number in digits alone, or "default"')
    .transform((text) => (text === 'default' ? null : Number(text))),
});

export const capCommand = new Command('cap')
  .description("cap a team's events a month")
  .requiredOption('--team <id>')
  .requiredOption('--events <number>', '0 for no cap, or "default" for TESSERA_MONTHLY_EVENTS')
  .action((given: unknown) => {
    const { team: id, events } = parse(flagsSchema, given);
    const cap = events === null ? 'the default' : events || 'none';
    return withServices(async (services) => {
      const { name } = await services.db.transaction(async (db) => {
        const [team] = await db
          .update(teams)
          .set({ monthlyEvents: events })
          .where(eq(teams.id, id))
          .returning();
        if (!team) throw new Error(`There is no team with the id ${id}.`);
        await recordAudit(db, id, {
          actor: 'The operator',
          action: `Set the monthly cap to ${cap}`,
          about: [],
        });
        return team;
      });
      console.log(`The monthly cap of "${name}" is ${cap}.`);
    });
  });
