import assert from 'node:assert';
import { formatDay } from '@/server/time/days';
import type { Client } from './client';
import type { Dataset } from './dataset';
import { watchingMemory } from './processes';
import { count, duration, progress, type Result, timed } from './table';

const MAX_MB = 500;
const NEWLINE = 0x0a;

export function diskResult({ busy, quiet, bytes }: Dataset): Result {
  const each = bytes / (busy.events + quiet.events);
  return {
    measure: 'Disk, with indexes and rollups',
    tessera: `${count(bytes / 2 ** 20)} MB`,
    figure: `${count(each)} bytes an event`,
    target: '≤ 250',
    met: each <= 250,
  };
}

/** The peaks of the two halves show whether memory is flat. */
export function memoryResult(measure: string, samples: number[]): Result {
  const half = Math.ceil(samples.length / 2);
  const [early, late] = [Math.max(...samples.slice(0, half)), Math.max(...samples.slice(half))];
  const peak = Math.max(early, late);
  return {
    measure,
    tessera: `${count(early)} MB, then ${count(late)}`,
    figure: `${count(peak)} MB`,
    target: `≤ ${MAX_MB}`,
    met: peak <= MAX_MB,
  };
}

export async function measureExport(client: Client): Promise<Result> {
  progress('Exporting every event');
  const { range, events } = client.app;
  const countLines = async (): Promise<number> => {
    let lines = 0;
    for await (const chunk of await client.open(
      `/events?from=${formatDay(range.from)}&to=${formatDay(range.to)}`,
    )) {
      for (let at = -1; (at = (chunk as Buffer).indexOf(NEWLINE, at + 1)) >= 0;) lines++;
    }
    return lines;
  };
  const { result, samples } = await watchingMemory(client.server, timed(countLines));
  assert.strictEqual(result.value, events);
  return memoryResult(`Memory while exporting all events, in ${duration(result.ms)}`, samples);
}
