// For teams that send their own pushes, and want the same charts.
import * as z from 'zod';
import type { Query } from '@/db/connect';
import { MAX_EVENTS } from '@/server/model/event';
import { readTime } from '@/server/model/event-time';
import { UUID } from '@/server/model/ids';
import { optionalLabel, reporting, requiredLabel, text, textOrNumber } from '@/server/model/labels/text';
import { activityTarget } from './tokens';

const outcome = z
  .object({
    id: text
      .trim()
      .regex(UUID, 'must be a UUID')
      .describe('Such as the apns-id. One that is stored already is a duplicate.'),
    activityId: requiredLabel(textOrNumber),
    at: textOrNumber.transform(reporting(readTime)),
    event: z.enum(['start', 'update', 'end'], 'must be start, update or end').default('update'),
    status: z.enum(['accepted', 'failed'], 'must be accepted or failed'),
    reason: optionalLabel().describe("APNs's own, for a failure."),
    kind: optionalLabel(),
    debug: z.boolean('must be true or false').default(false),
  })
  .refine(({ status, reason }) => status === 'accepted' || reason, {
    path: ['reason'],
    error: 'is required for a failure',
  });

export const outcomesInput = z.object(
  { outcomes: z.array(outcome, 'must be a list').max(MAX_EVENTS, `takes at most ${MAX_EVENTS}`) },
  'The body must be a JSON object with "outcomes".',
);

export async function storeOutcomes(
  sql: Query,
  appId: number,
  { outcomes }: z.output<typeof outcomesInput>,
): Promise<{ accepted: number; duplicates: number }> {
  const rows = outcomes.map((each) => ({
    ...each,
    target: activityTarget(each.activityId),
    at: new Date(each.at),
    reason: each.status === 'failed' ? each.reason : null,
  }));
  // Citus's own count would be of the rows that were offered.
  const { length: accepted } = await sql`
    insert into pushes (app_id, id, target, debug, kind, event, status, reason, created_at, finished_at)
    select ${appId}, id, target, debug, kind, event, status, reason, at, at
    from json_to_recordset(${JSON.stringify(rows)}::json)
      as sent (id uuid, target text, debug bool, kind text, event text, status text, reason text, at timestamptz)
    order by id
    on conflict do nothing returning id`;
  return { accepted, duplicates: outcomes.length - accepted };
}
