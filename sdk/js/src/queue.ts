import { timesToSend } from './clock';
import { type Answer, request } from './request';
import type { Change, Queued, State, Store } from './store';
import { closeTallies, needsUpload, sendable } from './tallies';
import type { Options } from './types';

const BATCH_SIZE = 100;
const FIRST_PAUSE_MS = 5000;
const LONGEST_PAUSE_MS = 3_600_000;
const MAX_CLOCK_ERROR_MS = 300_000;
export const DAY_MS = 86_400_000;

/** The milliseconds until the server may be asked again. Setting the clock back ends the wait. */
export function pauseLeft({ backOff }: State): number {
  const now = Date.now();
  return backOff && now >= backOff.from ? Math.max(backOff.until - now, 0) : 0;
}

/** Sends batches until the queue is empty or has to back off. */
export async function upload(
  options: Options,
  store: Store,
  report: (problem: unknown) => void,
): Promise<void> {
  let size = BATCH_SIZE;
  let owesTallies = false;
  for (let state = await store(); state && pauseLeft(state) === 0; state = await store()) {
    if (!owesTallies && !needsUpload(state)) return;
    // Tallies stay open until the server answers again, or every retry would make events of them.
    owesTallies = !!state.backOff;
    if (!owesTallies) state = (await store(closeTallies)) ?? state;
    const queue = sendable(state);
    if (queue.length === 0) return;
    const batch = nextBatch(queue, size);
    const answer = await send(options, { ...state, queue }, batch);

    if (accountsFor(answer, batch.length)) {
      answer.body.rejected?.forEach(({ message }) => report(`An event was rejected. ${message}`));
      // A list that was rejected must not be remembered as sent.
      if (answer.body.rejected?.some(({ index }) => batch[index]?.event.type === 'snapshot'))
        void store(() => ({ lastSnapshot: null }));
      void store(settle(batch));
    } else if (batch.length > 1 && (answer.status === 413 || blamesEvents(answer))) {
      size = Math.ceil(batch.length / 2);
    } else {
      report(
        answer.body.error?.message ?? `${options.url} answered ${answer.status}, but not as Tessera does.`,
      );
      // Even a drop backs off, so that a server that refuses everything cannot drain the queue.
      void store(settle(blamesEvents(answer) ? batch : [], answer));
    }
  }
}

async function send(options: Options, { queue, deviceId }: State, batch: Queued[]): Promise<Answer> {
  const device = { ...batch[0]?.device, id: deviceId };
  const headers = { 'content-type': 'application/json' };
  const post = (events: object[], sentAt?: number): Promise<Answer> =>
    request(options, 'events', headers, JSON.stringify({ device, sentAt, events }));

  // The whole queue, so that events keep their order from batch to batch.
  const recorded = queue.map(({ event }) => event.at);
  const { sentAt, times } = timesToSend(recorded, Date.now());
  const dated = batch.map(({ event }, index) => ({ ...event, at: times[index] }));
  const answer = await post(dated, sentAt);
  // The server corrected for a clock that may have gone wrong only after the event.
  const mayBeRight = accountsFor(answer, batch.length) && blamesClock(answer, sentAt);
  return mayBeRight ? post(batch.map(({ event }) => event)) : answer;
}

/** The oldest events, as far as they share their device labels. */
function nextBatch(queue: Queued[], size: number): Queued[] {
  const devices = queue.slice(0, size).map(({ device }) => JSON.stringify(device));
  const other = devices.findIndex((device) => device !== devices[0]);
  return queue.slice(0, other < 0 ? size : other);
}

function accountsFor({ status, body }: Answer, sent: number): boolean {
  const { accepted = NaN, duplicates = NaN, rejected } = body;
  return status === 200 && Array.isArray(rejected) && accepted + duplicates + rejected.length === sent;
}

function blamesClock({ headers, body }: Answer, sentAt: number): boolean {
  const isAhead = sentAt - Date.parse(headers?.get('date') ?? '') > MAX_CLOCK_ERROR_MS;
  return isAhead && !!body.rejected?.some(({ code }) => code === 'too_old');
}

function blamesEvents({ status, body }: Answer): boolean {
  const { code, message, field = '' } = body.error ?? {};
  const isTessera = typeof code === 'string' && typeof message === 'string';
  return [400, 413, 422].includes(status) && isTessera && !/^(device|sentAt)/.test(field);
}

/** Takes `done` off the queue. A failure lengthens the back-off, and a success ends it. */
function settle(done: Queued[], failure?: Answer): Change {
  const from = Date.now();
  return ({ queue, backOff }) => {
    const failures = backOff ? backOff.failures : 0;
    return {
      queue: done.length > 0 ? queue.filter((queued) => !done.includes(queued)) : queue,
      backOff: failure ? { failures: failures + 1, from, until: from + pauseAfter(failures, failure) } : null,
    };
  };
}

function pauseAfter(failures: number, { headers }: Answer): number {
  const own = Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS) * (1 - Math.random() / 2);
  const asked = Number(headers?.get('retry-after')) * 1000 || 0;
  return Math.ceil(Math.max(own, Math.min(asked, DAY_MS)));
}
