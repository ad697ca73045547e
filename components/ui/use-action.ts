import { useMutation } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { queryClient } from '../api';
import { problemOf } from '../problem';
import { announce } from './announcement';

/** The same request this soon after its answer is the second half of a double click. */
const REPEAT_MS = 1000;

const OFFLINE = 'You are offline, so nothing was changed. Try again when you are connected.';
const NO_ANSWER =
  'Tessera could not be reached, or its answer was lost. Check whether this was done before you try again.';

export interface Action<Input, Result> {
  run: (input: Input) => void;
  /** Forgets the last outcome. */
  reset: () => void;
  isPending: boolean;
  /** Pending, or so freshly done that a repeat would be ignored. */
  isHeld: boolean;
  isDone: boolean;
  result: Result | undefined;
  error: unknown;
}

interface ActionOptions<Input> {
  /** Tells a repeat from a new request. By default, that is the input itself. */
  identify?: (input: Input) => unknown;
  /** It changes nothing, so it is safe to repeat and a lost answer leaves no doubt. */
  readOnly?: boolean;
}

/** The one way to run what a person asked for: now or never, and once however often they ask. */
export function useAction<Input = void, Result = unknown>(
  act: (input: Input) => Promise<Result>,
  { identify = (input) => input, readOnly }: ActionOptions<Input> = {},
): Action<Input, Result> {
  // A ref, because a second click can come before the next render.
  const state = useRef<{ isRunning?: boolean; justDone?: { id: unknown }; isGone?: boolean }>({});
  const [isFresh, setFresh] = useState(false);
  useEffect(() => {
    const current = state.current;
    current.isGone = false;
    return () => void (current.isGone = true);
  }, []);

  function hold(id: unknown): void {
    const done = (state.current.justDone = { id });
    setFresh(true);
    setTimeout(() => {
      if (state.current.justDone !== done) return;
      state.current.justDone = undefined;
      setFresh(false);
    }, REPEAT_MS);
  }

  const mutation = useMutation({
    async mutationFn(input: Input) {
      const [id, wasOnline] = [identify(input), navigator.onLine];
      try {
        const result = await act(input);
        if (!readOnly) hold(id);
        return result;
      } catch (error) {
        if (readOnly || !problemOf(error).unreachable) throw error;
        void queryClient.invalidateQueries();
        throw new Error(wasOnline ? NO_ANSWER : OFFLINE, { cause: error });
      }
    },
    onError: (error) => state.current.isGone && announce(problemOf(error).message),
    onSettled: () => void (state.current.isRunning = false),
  });

  return {
    run(input) {
      const { isRunning, justDone } = state.current;
      if (isRunning || (justDone && justDone.id === identify(input))) return;
      state.current.isRunning = true;
      mutation.mutate(input);
    },
    reset: () => void (state.current.isRunning || mutation.reset()),
    isPending: mutation.isPending,
    isHeld: mutation.isPending || isFresh,
    isDone: mutation.isSuccess,
    result: mutation.data,
    error: mutation.error,
  };
}
