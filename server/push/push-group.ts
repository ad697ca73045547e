import { randomUUID } from 'node:crypto';
import { Refusal } from '@/server/platform/refusal';
import { type ApnsKey, keyFor } from './apns-key';
import type { EarlierRequest, Idempotency } from './idempotency';
import type { Push, StoredPush } from './push';
import { remedyFor } from './reactions';
import type { Addressee, Recipient } from './recipients';
import { type Environment, ENVIRONMENTS } from './tokens';

export interface PushRequest {
  appId: number;
  to: Addressee;
  event: Push['event'];
  payload: string;
  priority: number;
  /** Of the activity that it starts. */
  reference: string | undefined;
  idempotency: Idempotency | undefined;
}

export interface NewPush {
  id: string;
  request: PushRequest;
  recipient: Recipient;
  /** By a later request of the same group. */
  superseded: boolean;
}

const conflict = (message: string): Refusal => new Refusal('conflict', message);

/** Decides on the requests of one commit, as if each had been committed before the next. */
export class PushGroup {
  readonly pushes: NewPush[] = [];
  readonly referenceRequests: EarlierRequest[] = [];
  private readonly newest = new Map<string, NewPush>();

  constructor(
    private readonly keys: ApnsKey[],
    private readonly earlier: Map<string, EarlierRequest>,
    private readonly recipientsOf: (to: Addressee) => Recipient[] | Refusal,
  ) {}

  add(request: PushRequest): StoredPush[] | Refusal {
    const { to, idempotency } = request;
    const earlier = idempotency && this.earlier.get(idempotency.key);
    if (earlier) {
      return earlier.hash === idempotency.hash
        ? earlier.pushes
        : conflict('This Idempotency-Key was used for another request. Give each push a key of its own.');
    }

    const found = this.recipientsOf(to);
    if (found instanceof Refusal) return found;
    const refusal = this.refusalFor(found);
    if (refusal) return refusal;
    const open = found.filter(
      ({ ended, target }) => !ended && this.newest.get(target)?.request.event !== 'end',
    );
    if (open.length === 0 && !('reference' in to))
      return conflict('This activity has ended, and takes no more pushes.');

    const pushes = open.map((recipient) => this.addPush(request, recipient));
    if (idempotency) {
      this.earlier.set(idempotency.key, { ...idempotency, pushes });
      if ('reference' in to) this.referenceRequests.push({ ...idempotency, pushes });
    }
    return pushes;
  }

  private addPush(request: PushRequest, recipient: Recipient): StoredPush {
    const { target, environment } = recipient;
    const before = this.newest.get(target);
    if (before?.request.event === 'update') before.superseded = true;
    const push = { id: randomUUID(), request, recipient, superseded: false };
    this.pushes.push(push);
    this.newest.set(target, push);
    const reason = environment ? null : 'AwaitingToken';
    return { id: push.id, target, event: request.event, status: 'queued', reason, attempts: 0 };
  }

  /** Refuses only if none could be sent, so that one developer's sandbox build cannot stop a push to everyone. */
  private refusalFor(recipients: Recipient[]): Refusal | undefined {
    const environments = new Set(recipients.flatMap(({ environment }) => environment ?? ENVIRONMENTS));
    const problems = [...environments].map((environment) => this.problemIn(environment));
    const [first] = problems;
    return first && problems.every(Boolean) ? conflict(first) : undefined;
  }

  private problemIn(environment: Environment): string | undefined {
    const key = keyFor(this.keys, environment);
    if (!key) {
      const scope = this.keys.length > 0 ? ` for ${environment}` : '';
      return `This app has no APNs key${scope}. Enter one in the app's settings, or with PUT …/apns.`;
    }
    const refusal = key.refusals[environment];
    return refusal && `APNs refused this app's key (${refusal}). ${remedyFor(refusal)}`;
  }
}
