// Processor time, from Linux's /proc.
import { readdirSync, readFileSync } from 'node:fs';
import type { Sql } from 'postgres';
import type { Running } from './processes';
import { sum } from './table';

const TICKS_A_SECOND = 100;

export type ProcessorSeconds = Record<'mainThread' | 'otherThreads' | 'postgres', number>;

interface Stat {
  name: string;
  parent: number;
  own: number;
  /** Of the children that have ended. */
  children: number;
}

function statOf(path: string): Stat | undefined {
  try {
    const [, name = '', rest = ''] = /\((.*)\) (.*)/.exec(readFileSync(`/proc/${path}/stat`, 'utf8')) ?? [];
    const fields = rest.split(' ').map(Number);
    const seconds = (first: number): number => sum(fields.slice(first, first + 2)) / TICKS_A_SECOND;
    return { name, parent: fields[1] ?? 0, own: seconds(11), children: seconds(13) };
  } catch {
    // The process has ended, or there is no /proc.
    return undefined;
  }
}

/** Returns a function that gives the time used since this call, or nothing unless Postgres runs here, on Linux. */
export async function watchProcessor(
  server: Running,
  sql: Sql,
): Promise<(() => ProcessorSeconds) | undefined> {
  const [session] = await sql<{ pid: number }[]>`select pg_backend_pid() as pid`;
  const backend = statOf(String(session?.pid));
  if (backend?.name !== 'postgres') return undefined;

  const read = (): ProcessorSeconds => {
    const mainThread = statOf(`${server.pid}/task/${server.pid}`)?.own ?? NaN;
    const postgres = readdirSync('/proc').flatMap((pid) => {
      const stat = /^\d+$/.test(pid) ? statOf(pid) : undefined;
      return stat && [Number(pid), stat.parent].includes(backend.parent) ? stat.own + stat.children : [];
    });
    const otherThreads = (statOf(String(server.pid))?.own ?? NaN) - mainThread;
    return { mainThread, otherThreads, postgres: sum(postgres) };
  };
  const before = read();
  return () => {
    const now = read();
    return {
      mainThread: now.mainThread - before.mainThread,
      otherThreads: now.otherThreads - before.otherThreads,
      postgres: now.postgres - before.postgres,
    };
  };
}
