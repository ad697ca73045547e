// The one place that decides what a card, a number or a list may show for its question.
import type { UseQueryResult } from '@tanstack/react-query';
import { problemOf } from '../problem';

/** Why a question has no answer, however often it is asked. */
export interface Conflict {
  message: string;
  /** The parameter to blame, if there is one. */
  field?: string;
}

export interface Failure {
  status: 'offline' | 'failed';
  message: string;
  canRetry: boolean;
}

export type QueryState<T> =
  | { status: 'ready'; data: T }
  /** An old answer, to this question or the last one, while the new answer is on its way. */
  | { status: 'stale'; data: T; isOwn: boolean }
  | { status: 'loading' }
  | ({ status: 'impossible' } & Conflict)
  | Failure;

export type QueryFacts<T> = Pick<
  UseQueryResult<T, unknown>,
  'data' | 'error' | 'isFetching' | 'isFetchedAfterMount' | 'isPlaceholderData' | 'failureCount'
>;

export function stateOf<T>(query: QueryFacts<T>, conflict?: Conflict): QueryState<T> {
  if (conflict) return { status: 'impossible', ...conflict };
  const { data, error, isFetching } = query;
  if (error) return stateOfError(error);
  if (data === undefined) return { status: 'loading' };
  if (query.isPlaceholderData)
    return isFetching && query.failureCount === 0
      ? { status: 'stale', data, isOwn: false }
      : { status: 'loading' };
  // What an earlier visit left in the cache may be long out of date. An open page's own refreshes are not marked.
  return isFetching && !query.isFetchedAfterMount
    ? { status: 'stale', data, isOwn: true }
    : { status: 'ready', data };
}

function stateOfError(error: unknown): QueryState<never> {
  const { message, field, status = 0, unreachable } = problemOf(error);
  if (unreachable) return { status: 'offline', message, canRetry: true };
  if (status === 422) return { status: 'impossible', message, field };
  return { status: 'failed', message, canRetry: status >= 500 || status === 429 || status === 408 };
}

/** What is on screen, which may be the last question's answer. */
export function shownIn<T>(state: QueryState<T>): T | undefined {
  return 'data' in state ? state.data : undefined;
}

/** The answer to this very question, for whatever is drawn with no mark of loading. */
export function answerIn<T>(state: QueryState<T>): T | undefined {
  return state.status === 'stale' && !state.isOwn ? undefined : shownIn(state);
}

export function mapState<T, U>(state: QueryState<T>, map: (data: T) => U): QueryState<U> {
  return 'data' in state ? { ...state, data: map(state.data) } : state;
}

/** For a question that is made from the answer to `first`, and so is no fresher than that. */
export function after<T>(first: QueryState<unknown>, second: QueryState<T>): QueryState<T> {
  if (!('data' in first)) return first;
  return first.status === 'stale' && second.status === 'ready' ? { ...first, data: second.data } : second;
}
