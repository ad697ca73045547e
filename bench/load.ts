// Written on bare sockets: a general client would take a large share of the cores from what it measures.
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { sum } from './table';
import type { Traffic } from './traffic';

const CONNECTIONS = 64;

export interface Load {
  port: number;
  traffic: Traffic;
  seconds: number;
  /** Without it, each connection sends again as soon as it is answered. */
  eventsASecond?: number;
}

/** Resolves with the number of events accepted, and fails if any was not. */
export async function sendLoad({ port, traffic, seconds, eventsASecond = Infinity }: Load): Promise<number> {
  const start = performance.now();
  const end = start + seconds * 1000;
  const gap = (1000 * traffic.eventsARequest) / eventsASecond;
  let requests = 0;

  const drive = (): Promise<number> =>
    new Promise((resolve, reject) => {
      let [accepted, answer] = [0, ''];
      const socket = connect({ port, host: '127.0.0.1', noDelay: true });
      const send = (): void => {
        const [now, due] = [performance.now(), start + gap * requests++];
        if (Math.max(now, due) >= end) return void socket.end(() => resolve(accepted));
        if (due > now + 1) void sleep(due - now).then(() => socket.write(traffic.next()));
        else socket.write(traffic.next());
      };
      socket.on('connect', send).on('error', reject);
      socket.on('data', (chunk) => {
        answer += chunk.toString('latin1');
        if (!answer.endsWith('}') && !answer.endsWith('\r\n0\r\n\r\n')) return;
        if (Number(/"accepted":(\d+)/.exec(answer)?.[1]) !== traffic.eventsARequest)
          return reject(new Error(answer));
        accepted += traffic.eventsARequest;
        answer = '';
        send();
      });
    });
  return sum(await Promise.all(Array.from({ length: CONNECTIONS }, drive)));
}
