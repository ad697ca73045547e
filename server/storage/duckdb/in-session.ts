import type { Query } from '@/db/connect';
import { log } from '@/server/platform/log';
import { Refusal } from '@/server/platform/refusal';
import { PartGone } from './part-cache';
import { type Resources, Session } from './session';

const UNWRITABLE =
  /ENOSPC|EDQUOT|EROFS|EACCES|ENOTDIR|EEXIST|No space left|quota exceeded|Read-only file system/;
/** What DuckDB and Node say of a file that is missing or is no Parquet. */
const UNREADABLE =
  /ENOENT|IO Error|Permission Error|Parquet|TProtocolException|ZSTD|INTERNAL Error|FATAL Error/i;

/** Says whether the error was the cache's fault, after doing what can be done about it. */
function mendCache({ cache, folder }: Resources, error: unknown): boolean {
  if (error instanceof Refusal) return false;
  const isUnwritable = UNWRITABLE.test(String(error));
  if (!isUnwritable && !UNREADABLE.test(String(error))) return false;
  log.warn({ detail: String(error) }, `The cache in ${folder.path} failed, and is filled anew.`);
  if (isUnwritable) {
    for (const cached of cache.list()) cache.drop(cached);
    folder.moveOn();
  }
  return true;
}

/** Runs `work`, and again from its start if a part was replaced meanwhile or the cache failed. */
export async function inSession<T>(
  resources: Resources,
  sql: Query,
  deadline: () => number,
  { tries }: { tries: number },
  work: (session: Session) => Promise<T>,
): Promise<T> {
  for (let tried = 1; ; tried++) {
    const session = new Session(resources, sql, deadline);
    let isSuspect = false;
    try {
      return await work(session);
    } catch (error) {
      isSuspect = mendCache(resources, error);
      if (!isSuspect && !(error instanceof PartGone)) throw error;
      if (tried === tries)
        throw new Refusal('unavailable', "This server could not copy the app's data. Try again shortly.", {
          retryAfter: 5,
        });
    } finally {
      await session.close({ isSuspect });
    }
  }
}
