// The loads that wrk cannot make: a set pace, or each request once. They are written on bare sockets, because a
// general client would take a large share of the cores from what it measures.
import { randomUUID } from 'node:crypto';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { required } from '@/server/platform/required';
import { sum } from '../table';
import type { Template } from './traffic';
import { CONNECTIONS, type Load } from './wrk';

export async function sendOnce(port: number, templates: Template[]): Promise<void> {
  await send(port, templates, (sent) => (sent < templates.length ? 0 : undefined));
}

/** Resolves with the number of events accepted. */
export function sendPaced({ port, traffic, seconds }: Load, eventsASecond: number): Promise<number> {
  const start = performance.now();
  const gap = (1000 * traffic.eventsARequest) / eventsASecond;
  return send(port, traffic.requests, (sent) => {
    const [now, due] = [performance.now() - start, gap * sent];
    return Math.max(now, due) < seconds * 1000 ? due - now : undefined;
  });
}

/** `delayOf` gives the milliseconds until the next request, or nothing at the end. Fails unless all is accepted. */
async function send(
  port: number,
  templates: Template[],
  delayOf: (sent: number) => number | undefined,
): Promise<number> {
  let [sent, pass] = [0, ''];
  const drive = (): Promise<number> =>
    new Promise((resolve, reject) => {
      let [accepted, answer] = [0, ''];
      const socket = connect({ port, host: '127.0.0.1', noDelay: true });
      const next = (): void => {
        const delay = delayOf(sent);
        if (delay === undefined) {
          socket.end();
          return resolve(accepted);
        }
        if (sent % templates.length === 0) pass = randomUUID().slice(0, 8);
        const request = requestOf(required(templates[sent++ % templates.length], 'a request'), pass);
        if (delay > 1) void sleep(delay).then(() => socket.write(request));
        else socket.write(request);
      };
      socket.on('connect', next).on('error', reject);
      socket.on('close', () => reject(new Error('The server closed a connection.')));
      socket.on('data', (chunk) => {
        answer += chunk.toString('latin1');
        if (!answer.endsWith('}') && !answer.endsWith('\r\n0\r\n\r\n')) return;
        const receipt = /"accepted":(\d+),"duplicates":0,"rejected":\[\]/.exec(answer);
        if (!receipt) return void socket.destroy(new Error(answer));
        accepted += Number(receipt[1]);
        answer = '';
        next();
      });
    });
  return sum(await Promise.all(Array.from({ length: CONNECTIONS }, drive)));
}

/** Fills the slots as requests.lua does. */
function requestOf({ sdkKey, body }: Template, pass: string): string {
  let at = Date.now() - 1000 * (body.split('<id>').length - 1);
  const filled = body.replace(/<(id|at|pass)>/g, (_, slot) => {
    if (slot === 'pass') return pass;
    if (slot === 'at') return new Date(at).toISOString();
    const time = (at += 1000).toString(16).padStart(12, '0');
    return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
  });
  const head = [
    'POST /api/v1/events HTTP/1.1',
    'Host: 127.0.0.1',
    `Authorization: Bearer ${sdkKey}`,
    'Content-Type: application/json',
    `Content-Length: ${Buffer.byteLength(filled)}`,
  ];
  return `${head.join('\r\n')}\r\n\r\n${filled}`;
}
