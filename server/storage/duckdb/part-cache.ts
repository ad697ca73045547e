import { rmSync, statSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import type { Query } from '@/db/connect';
import type { CacheFolder } from './cache-folder';
import type { PartKey } from './sql';

/** Bytes travel as hex, so a large part in one piece would hold up the event loop. */
const BYTES_A_FETCH = 2_000_000;

/** A worker has replaced the part since it was listed. */
export class PartGone extends Error {}

export interface CachedPart extends PartKey {
  path: string;
  /** How many sessions are reading it. */
  users: number;
  written: Promise<void>;
  /** When the file last changed, once it is whole. */
  changedAt?: number;
}

/** Local copies of parts. Those used longest ago go first, but never while they are in use. */
export class PartCache {
  private readonly byId = new Map<string, CachedPart>();
  private bytes = 0;

  constructor(
    private readonly folder: CacheFolder,
    private readonly maxBytes: number,
  ) {}

  /** Its file is there once `written` resolves, and stays until `release`. */
  use(sql: Query, part: PartKey): CachedPart {
    const known = this.byId.get(part.id);
    if (known && isIntact(known)) {
      this.byId.delete(part.id);
      this.byId.set(part.id, known);
      known.users++;
      return known;
    }
    if (known) this.drop(known);
    const path = this.folder.newPath();
    return this.add(part, path, download(sql, part, path));
  }

  /** As `use`, for a file in the cache's folder that has just become a part. */
  adopt(part: PartKey, path: string): CachedPart {
    return this.add(part, path, Promise.resolve());
  }

  release(cached: CachedPart): void {
    cached.users--;
    if (this.byId.get(cached.id) !== cached) this.drop(cached);
    for (const oldest of this.byId.values()) {
      if (this.bytes <= this.maxBytes) break;
      if (oldest.users === 0) this.drop(oldest);
    }
  }

  list(): CachedPart[] {
    return [...this.byId.values()];
  }

  /** Its file goes with its last user. */
  drop(cached: CachedPart): void {
    if (this.byId.get(cached.id) === cached && this.byId.delete(cached.id)) this.bytes -= cached.bytes;
    if (cached.users > 0) return;
    try {
      rmSync(cached.path, { force: true });
    } catch {
      // It goes with the folder.
    }
  }

  private add({ appId, id, bytes }: PartKey, path: string, writing: Promise<void>): CachedPart {
    const cached: CachedPart = { appId, id, bytes, path, users: 1, written: writing };
    cached.written = writing.then(() => void (cached.changedAt = statSync(path).ctimeMs));
    cached.written.catch(() => this.drop(cached));
    this.byId.set(id, cached);
    this.bytes += bytes;
    return cached;
  }
}

function isIntact({ path, bytes, changedAt }: CachedPart): boolean {
  if (changedAt === undefined) return true;
  const file = statSync(path, { throwIfNoEntry: false });
  return file?.size === bytes && file.ctimeMs === changedAt;
}

async function download(sql: Query, { appId, id, bytes }: PartKey, path: string): Promise<void> {
  for (let start = 0; start < bytes; start += BYTES_A_FETCH) {
    const [row] = await sql<{ piece: Buffer }[]>`
      select substr(data, ${start + 1}, ${BYTES_A_FETCH}) as piece from parts where app_id = ${appId} and id = ${id}`;
    if (!row) throw new PartGone();
    await appendFile(path, row.piece);
  }
}
