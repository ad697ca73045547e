import { hash } from 'node:crypto';
import type { Sql } from 'postgres';
import { GroupCommit, type Grouping } from '@/server/platform/group-commit';
import { Refusal } from '@/server/platform/refusal';
import { required } from '@/server/platform/required';
import { payloadOf, type PushInput } from './payload';
import { type Push, type StoredPush, viewPush } from './push';
import type { PushRequest } from './push-group';
import type { Addressee } from './recipients';
import { storePushes } from './store-pushes';
import { activityIdOf } from './tokens';

const PUSH_GROUPING: Grouping<PushRequest> = {
  partitionOf: ({ appId }) => appId,
  // A second would only wait for the queue's lock.
  commitsAPartition: 1,
  // One request to a reference can make thousands of pushes.
  weigh: ({ to }) => ('reference' in to ? 4 : 1),
  maxWeight: { commit: 256, app: 20_000, all: 40_000 },
  whenFull: 'Too many pushes are waiting to be stored. Send this again shortly.',
};

/** The way in for pushes. An app's requests that are waiting share a commit, and each is answered after it. */
export class PushQueue {
  private readonly commits: GroupCommit<PushRequest, StoredPush[] | Refusal>;

  constructor(sql: Sql, onCommit: (appId: number) => void) {
    this.commits = new GroupCommit(PUSH_GROUPING, async (requests) => {
      const { appId } = required(requests[0], 'a request');
      const results = await storePushes(sql, appId, requests);
      onCommit(appId);
      return results;
    });
  }

  async add(
    appId: number,
    to: Exclude<Addressee, { reference: string }>,
    input: PushInput,
    idempotencyKey?: string,
  ): Promise<Push> {
    const [push] = await this.submit(appId, to, input, idempotencyKey);
    return viewPush(required(push, 'a push'));
  }

  /** Adds one for each running activity with the reference. */
  async addAll(
    appId: number,
    to: { reference: string },
    input: PushInput,
    idempotencyKey?: string,
  ): Promise<{ id: string; activityId: string | null }[]> {
    const pushes = await this.submit(appId, to, input, idempotencyKey);
    return pushes.map(({ id, target }) => ({ id, activityId: activityIdOf(target) }));
  }

  private async submit(appId: number, to: Addressee, input: PushInput, key?: string): Promise<StoredPush[]> {
    // A sender may stamp each try anew.
    const request = JSON.stringify([to, { ...input, timestamp: undefined }]);
    const result = await this.commits.submit({
      appId,
      to,
      event: input.event,
      payload: payloadOf(input, Date.now()),
      priority: input.priority,
      reference: input.event === 'start' ? input.reference : undefined,
      idempotency: key ? { key, hash: hash('sha256', request, 'base64url') } : undefined,
    });
    if (result instanceof Refusal) throw result;
    return result;
  }
}
