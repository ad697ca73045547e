import { type Marker, readMarker } from '@/server/links/url';
import { correctTime, FAR_OFF, LOCALE_ADVICE, MAX_LEAD } from '@/server/model/event-time';
import { isObject } from '@/server/model/labels/config';
import { Refusal, refusalOf } from '@/server/platform/refusal';
import { DAY } from '@/server/platform/time/days';
import type { SentToken } from '@/server/push/tokens';
import { earliestAccepted } from '@/server/storage/horizon';
import type { Sender } from './load-senders';
import { fromBackend, type NewEvent, toNewEvent } from './new-event';
import { backendEventSchema, type Batch, eventSchema, MAX_ID_LENGTH, type SentEvent } from './schema';

export interface Rejection {
  index: number;
  id: string | null;
  code: 'invalid' | 'too_old' | 'in_future';
  message: string;
}

export interface ReadEvents {
  events: NewEvent[];
  pushTokens: SentToken[];
  rejected: Rejection[];
}

type Problem = Pick<Rejection, 'code' | 'message'>;

/** Validates each event, corrects its time and verifies its link. What comes out can always be stored. */
export async function readEvents(sender: Sender, batch: Batch): Promise<ReadEvents> {
  const now = Date.now();
  const rejected: Rejection[] = [];
  const reject = (index: number, { code, message }: Problem): void => {
    rejected.push({ index, id: idOf(batch.events[index]), code, message });
  };

  const sound: { index: number; event: SentEvent; marker: Marker | undefined }[] = [];
  for (const [index, input] of batch.events.entries()) {
    const event = readEvent(input, batch);
    if (event instanceof Refusal) {
      reject(index, { code: 'invalid', message: event.message });
      continue;
    }
    event.at = correctTime(event.at, batch.sentAt, now);
    const problem = platformProblem(event, batch.device) ?? timeProblem(event.at, now, sender);
    if (problem) reject(index, problem);
    else
      sound.push({
        index,
        event,
        marker: event.type === 'tap' && event.url ? readMarker(event.url) : undefined,
      });
  }

  const tokens = await sender.keyring.verify(sound.flatMap(({ marker }) => marker?.token || []));
  const events: NewEvent[] = [];
  const pushTokens: SentToken[] = [];
  for (const { index, event, marker } of sound) {
    const pushToken = pushTokenOf(event);
    if (pushToken) pushTokens.push(pushToken);
    // It carries a token and nothing to count.
    if (event.type === 'pushToStart') continue;
    try {
      const stored = toNewEvent(sender.app, event, marker, marker && tokens.get(marker.token));
      events.push(!batch.device && 'userId' in event ? fromBackend(stored, event.userId) : stored);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reject(index, { code: 'invalid', message: error.message });
    }
  }
  return { events, pushTokens, rejected: rejected.sort((a, b) => a.index - b.index) };
}

function pushTokenOf(event: SentEvent): SentToken | undefined {
  if ((event.type !== 'activity' && event.type !== 'pushToStart') || !event.pushToken) return undefined;
  return {
    eventId: event.id,
    at: event.at,
    kind: event.kind,
    activityId: event.type === 'activity' ? event.activityId : undefined,
    token: event.pushToken,
    environment: event.pushEnvironment ?? 'production',
  };
}

function readEvent(input: unknown, { device }: Batch): SentEvent | Refusal {
  if (!isObject(input))
    return new Refusal('invalid', 'An event must be an object with "id", "type" and "at".');
  if (typeof input.type === 'string') input.type = input.type.trim().toLowerCase();
  if (input.type === 'pushtostart') input.type = 'pushToStart';
  const result = (device ? eventSchema : backendEventSchema).safeParse(input);
  return result.success ? result.data : refusalOf(result.error);
}

/** No other system says when a widget is visible, so such a view could only be a guess. */
function platformProblem({ type }: SentEvent, device: Batch['device']): Problem | undefined {
  const platform = device?.platform;
  if (type !== 'view' || !platform || platform === 'android') return undefined;
  return {
    code: 'invalid',
    message: `type: only Android reports views, but device.platform is "${platform}" and not "android"`,
  };
}

function timeProblem(at: number, now: number, { app, horizon }: Sender): Problem | undefined {
  const advice = Math.abs(at - now) > FAR_OFF ? `. ${LOCALE_ADVICE}` : '';
  if (at > now + MAX_LEAD) {
    return {
      code: 'in_future',
      message: `at: is more than an hour ahead; send sentAt too, so that a wrong clock can be corrected${advice}`,
    };
  }
  if (at < now - app.retentionDays * DAY) {
    return {
      code: 'too_old',
      message: `at: is older than this app's retention of ${app.retentionDays} days${advice}`,
    };
  }
  if (horizon && at <= earliestAccepted(horizon)) {
    const time = new Date(earliestAccepted(horizon)).toISOString();
    return {
      code: 'too_old',
      message: `at: must be after ${time}, since retention has closed the days before`,
    };
  }
  return undefined;
}

function idOf(input: unknown): string | null {
  const id = isObject(input) && input.id;
  return typeof id === 'string' || typeof id === 'number'
    ? String(id)
        .trim()
        .slice(0, MAX_ID_LENGTH + 1)
    : null;
}
