// The usual way: a Next route handler with one insert an event.
import postgres from 'postgres';
import type { BaselineBody } from '../../../../../table';

const sql = postgres(process.env.DATABASE_URL ?? '', { max: 10 });

export async function POST(request: Request): Promise<Response> {
  const { device, events } = (await request.json()) as BaselineBody;
  for (const { id, at, type, kind = null } of events) {
    await sql`insert into baseline_events values (${id}, ${at}, ${device.id}, ${type}, ${kind}) on conflict do nothing`;
  }
  return Response.json({ accepted: events.length });
}
