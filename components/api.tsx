'use client';

import { QueryCache, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createTRPCClient, httpBatchStreamLink, splitLink, type TRPCLink } from '@trpc/client';
import { createTRPCOptionsProxy } from '@trpc/tanstack-react-query';
import { type ReactNode, useState } from 'react';
import type { DashboardRouter } from '@/server/api/trpc/router';
import { problemOf } from './problem';

const ANSWER_DEADLINE_MS = 30_000;
const REFRESH_DEADLINE_MS = 5000;

function shareHeader(): Record<string, string> {
  const token = /^\/share\/([^/]+)/.exec(location.pathname)?.[1];
  return token ? { 'x-tessera-share': token } : {};
}

/** On a dead connection the browser would keep trying, and might deliver a change minutes later. */
async function fetchWithDeadline(url: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), ANSWER_DEADLINE_MS);
  try {
    return await fetch(url, { ...init, signal: deadline.signal });
  } finally {
    clearTimeout(timer);
  }
}

/** Keeps a change from going round `useAction`, which alone may use `useMutation`. */
const onlyInAction: TRPCLink<DashboardRouter> =
  () =>
  ({ op, next }) => {
    if (queryClient.isMutating() === 0) throw new Error(`${op.path} must be called inside useAction.`);
    return next(op);
  };

const LINK = { url: '/api/trpc', methodOverride: 'POST', maxItems: 40, headers: shareHeader } as const;

/** Streamed, so that a slow card holds up no other. */
export const api = createTRPCClient<DashboardRouter>({
  links: [
    splitLink({
      condition: ({ type }) => type === 'mutation',
      true: [onlyInAction, httpBatchStreamLink({ ...LINK, fetch: fetchWithDeadline })],
      false: httpBatchStreamLink(LINK),
    }),
  ],
});

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({
    // The session, the membership or the share link has ended, and the server knows what to show instead.
    // If a change on this page ended it, that change says where to go.
    onError(error) {
      const { status } = problemOf(error);
      if ((status === 401 || status === 404) && queryClient.isMutating() === 0) location.reload();
    },
  }),
  // By default, whatever is asked offline waits unseen and runs on reconnecting. A Tessera on this machine needs no network.
  defaultOptions: {
    mutations: { networkMode: 'always' },
    queries: {
      networkMode: 'always',
      refetchOnReconnect: true,
      staleTime: 30_000,
      retry: (failures, error) => failures < 1 && navigator.onLine && (problemOf(error).status ?? 500) >= 500,
    },
  },
});

export const trpc = createTRPCOptionsProxy<DashboardRouter>({ client: api, queryClient });

/** Waits for a change, and then until the page shows it. A slow card does not hold back the result for long. */
export async function change<T>(mutation: Promise<T>): Promise<T> {
  const result = await mutation;
  await Promise.race([
    queryClient.invalidateQueries(),
    new Promise((resolve) => setTimeout(resolve, REFRESH_DEADLINE_MS)),
  ]);
  return result;
}

export function ApiProvider({ children }: { children: ReactNode }): ReactNode {
  // The server fetches nothing, but a shared cache would carry one page's first data into the next.
  const [client] = useState(() => (typeof window === 'undefined' ? new QueryClient() : queryClient));
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>;
}
