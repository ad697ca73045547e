import * as z from 'zod';
import type { Query } from '@/db/connect';
import { UUID } from '@/server/model/ids';
import { Refusal } from '@/server/platform/refusal';
import { remedyFor } from './reactions';

export const pushSchema = z.object({
  id: z.string(),
  event: z.enum(['start', 'update', 'end']),
  status: z
    .enum(['queued', 'accepted', 'failed', 'superseded'])
    .describe('accepted is by APNs, which does not say whether the device got it.'),
  reason: z.string().nullable().describe('Why it failed, or why it waits.'),
  remedy: z.string().nullable(),
  attempts: z.int(),
});

export type Push = z.output<typeof pushSchema>;

export interface StoredPush extends Omit<Push, 'remedy'> {
  target: string;
}

export function viewPush({ id, event, status, reason, attempts }: StoredPush): Push {
  return { id, event, status, reason, remedy: reason && remedyFor(reason), attempts };
}

export function readPushes(sql: Query, appId: number, ids: string[]): Promise<StoredPush[]> {
  return sql<StoredPush[]>`
    select id, target, event, status, reason, attempts from pushes where app_id = ${appId} and id = any(${ids}::uuid[])`;
}

export async function readPush(sql: Query, appId: number, id: string): Promise<Push> {
  const [row] = UUID.test(id)
    ? await sql<StoredPush[]>`
      select id, target, event, status, reason, attempts from pushes where app_id = ${appId} and id = ${id}`
    : [];
  if (!row) throw new Refusal('not_found', 'This app has no push with that id.');
  return viewPush(row);
}
