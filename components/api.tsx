'use client';

import { QueryCache, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createTRPCClient, httpBatchStreamLink, isTRPCClientError } from '@trpc/client';
import { createTRPCOptionsProxy } from '@trpc/tanstack-react-query';
import { type ReactNode, useState } from 'react';
import type { DashboardRouter } from '@/server/api/trpc/router';

export interface Problem {
  message: string;
  field?: string;
  status?: number;
}

export function problemOf(error: unknown): Problem {
  if (!isTRPCClientError<DashboardRouter>(error))
    return { message: error instanceof Error ? error.message : String(error) };
  if (!error.data) return { message: 'Tessera could not be reached. Check your connection, and try again.' };
  return { message: error.message, field: error.data.field, status: error.data.httpStatus };
}

function shareHeader(): Record<string, string> {
  const token = /^\/share\/([^/]+)/.exec(location.pathname)?.[1];
  return token ? { 'x-tessera-share': token } : {};
}

/** Streamed, so that a slow card holds up no other. */
export const api = createTRPCClient<DashboardRouter>({
  links: [
    httpBatchStreamLink({ url: '/api/trpc', methodOverride: 'POST', maxItems: 40, headers: shareHeader }),
  ],
});

export const queryClient = new QueryClient({
  // The session, the membership or the share link has ended, and the server knows what to show instead.
  queryCache: new QueryCache({
    onError: (error) =>
      (problemOf(error).status === 401 || problemOf(error).status === 404) && location.reload(),
  }),
  defaultOptions: {
    queries: {
      staleTime: 30_000,
      retry: (failures, error) => failures < 1 && (problemOf(error).status ?? 500) >= 500,
    },
  },
});

export const trpc = createTRPCOptionsProxy<DashboardRouter>({ client: api, queryClient });

/** Waits for a change, and then until the page shows it. */
export async function change<T>(mutation: Promise<T>): Promise<T> {
  const result = await mutation;
  await queryClient.invalidateQueries();
  return result;
}

export function ApiProvider({ children }: { children: ReactNode }): ReactNode {
  // The server fetches nothing, but a shared cache would carry one page's first data into the next.
  const [client] = useState(() => (typeof window === 'undefined' ? new QueryClient() : queryClient));
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>;
}
