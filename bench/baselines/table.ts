// The one table that the floor writes to.

export const CREATE_TABLE = `
  create table baseline_events (
    id uuid primary key, at timestamptz not null, device text not null, type text not null, kind text
  )`;

export interface BaselineBody {
  device: { id: string };
  events: { id: string; at: string; type: string; kind?: string }[];
}
