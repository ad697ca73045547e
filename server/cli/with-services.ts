import { errorCode } from '@/db/connect';
import type { Supervision } from '@/db/long-transaction';
import { PreconditionError } from '@/db/precondition-error';
import { type OpenOptions, openServices } from '@/server/boot/open-services';
import type { Services } from '@/server/boot/services';
import { type App, findApp } from '@/server/model/app';
import { type OpenDatabase, openDatabase } from '@/server/platform/open-database';
import { readSettings } from '@/server/platform/settings';
import { stopSignal } from '@/server/platform/stop-signal';

/** Runs a command against the database, whether or not a server is using it too. */
export function withServices(
  command: (services: Services) => Promise<void>,
  options?: OpenOptions,
): Promise<void> {
  return using(
    (supervision: Supervision) => openServices(readSettings(process.env), { ...options, ...supervision }),
    command,
  );
}

/** For commands that must not migrate first, and need no secret. `work` is one transaction. */
export function withDatabase<T>(
  what: string,
  work: (url: string, supervision: Supervision) => Promise<T>,
  open = (): Promise<OpenDatabase> => openDatabase(readSettings(process.env)),
): Promise<T> {
  return using(open, ({ url }, supervision) =>
    work(url, supervision).catch((cause: unknown) => {
      if (cause instanceof PreconditionError) throw cause;
      const reason = (cause instanceof Error && cause.message) || errorCode(cause);
      throw new Error(`${what} failed (${reason}). Nothing was changed.`, { cause });
    }),
  );
}

/** Closes also on Ctrl-C, which would otherwise leave the embedded Postgres running. */
async function using<Resource extends { close(): Promise<void> }, T>(
  open: (supervision: Supervision) => Promise<Resource>,
  work: (resource: Resource, supervision: Supervision) => Promise<T>,
): Promise<T> {
  const { signal, stopped } = stopSignal();
  const supervision: Supervision = { signal, onWait: console.error };
  try {
    const resource = await open(supervision);
    try {
      signal.throwIfAborted();
      return await Promise.race([
        work(resource, supervision),
        stopped.then(() => Promise.reject(new Error('Stopped.'))),
      ]);
    } finally {
      await resource.close();
    }
  } catch (error) {
    if (signal.aborted) process.exit(130);
    throw error;
  }
}

export async function appWithId({ db }: Services, id: string): Promise<App> {
  const app = await findApp(db, id);
  if (!app) throw new Error(`There is no app with the id ${id}. The id is in the dashboard's address.`);
  return app;
}
