import { statSync } from 'node:fs';
import type { DuckDBConnection, DuckDBResult } from '@duckdb/node-api';
import type { Query } from '@/db/connect';
import { required } from '@/server/platform/required';
import { type CacheFolder, removeQuietly } from './cache-folder';
import type { Instance, Instances } from './instances';
import type { CachedPart, PartCache } from './part-cache';
import { compile, type PartKey, type Sql } from './sql';

const INTERRUPT_MS = 50;

export interface Resources {
  folder: CacheFolder;
  cache: PartCache;
  instances: Instances;
}

/** A statement was stopped, because it passed its deadline or needed more memory than can be spilled. */
export class OverLimit extends Error {
  constructor(readonly limit: 'time' | 'memory') {
    super(`A statement passed its limit of ${limit}.`);
  }
}

/** One piece of work in DuckDB, with the parts, files and temporary tables that it uses. */
export class Session {
  private readonly parts = new Map<string, CachedPart>();
  private readonly paths: string[] = [];
  private opened?: { instance: Instance; connection: DuckDBConnection };

  /** `sql` reaches the parts. `deadline` is asked at the start of each statement, and gives Unix milliseconds. */
  constructor(
    private readonly resources: Resources,
    readonly sql: Query,
    private deadline: () => number,
  ) {}

  async run(query: Sql): Promise<void> {
    (await this.execute(query)).closeSync();
  }

  /** Whole numbers of any width come as numbers. Other requests are served between the batches. */
  async *batches<Row>(query: Sql): AsyncGenerator<Row[]> {
    const result = await this.execute(query);
    try {
      for await (const rows of result.yieldRowObjectJs()) {
        for (const row of rows)
          for (const column in row) if (typeof row[column] === 'bigint') row[column] = Number(row[column]);
        yield rows as Row[];
      }
    } finally {
      result.closeSync();
    }
  }

  async rows<Row>(query: Sql): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const batch of this.batches<Row>(query)) rows.push(...batch);
    return rows;
  }

  async row<Row>(query: Sql): Promise<Row> {
    return required((await this.rows<Row>(query))[0], 'a row');
  }

  /** Stops the statement under way, and any later one. */
  cancel(): void {
    this.deadline = () => 0;
  }

  /** A path for a file or a folder, which is removed with the session. */
  newPath(): string {
    const path = this.resources.folder.newPath();
    this.paths.push(path);
    return path;
  }

  /** Keeps a file that has just become a part, so that nobody here need fetch it. */
  adopt(part: PartKey, path: string): void {
    this.parts.set(part.id, this.resources.cache.adopt(part, path));
  }

  /** Removes the copies of an app's parts other than these, unless someone is reading them. */
  keepOnly(appId: number, parts: PartKey[]): void {
    const { cache } = this.resources;
    const kept = new Set(parts.map(({ id }) => id));
    for (const cached of cache.list()) {
      const isOthers = cached.users > Number(this.parts.get(cached.id) === cached);
      if (cached.appId === appId && !kept.has(cached.id) && !isOthers) cache.drop(cached);
    }
  }

  /** After a failure, neither its DuckDB nor the files that it read are trusted again. */
  async close({ isSuspect = false } = {}): Promise<void> {
    const { cache, instances } = this.resources;
    const { instance, connection } = this.opened ?? {};
    connection?.closeSync();
    if (instance) instances[isSuspect ? 'close' : 'giveBack'](instance);
    for (const cached of this.parts.values()) {
      if (isSuspect) cache.drop(cached);
      cache.release(cached);
    }
    await Promise.all(this.paths.map(removeQuietly));
  }

  private async execute(query: Sql): Promise<DuckDBResult> {
    const { text, parameters } = compile(query);
    const parts = parameters.filter((value) => typeof value !== 'string');
    // Small parts are the soonest to be merged away.
    for (const part of parts.sort((a, b) => a.bytes - b.bytes)) await this.use(part).written;
    const values = parameters.map((value) => (typeof value === 'string' ? value : this.use(value).path));
    const connection = await this.connect();

    const deadline = this.deadline();
    const isLate = (): boolean => Date.now() > Math.min(deadline, this.deadline());
    // Again and again, since an interrupt that comes before the statement begins is lost.
    const timer = setInterval(() => isLate() && connection.interrupt(), INTERRUPT_MS);
    try {
      return await connection.run(text, values);
    } catch (error) {
      if (isLate()) throw new OverLimit('time');
      throw String(error).includes('Out of Memory Error') ? new OverLimit('memory') : error;
    } finally {
      clearInterval(timer);
    }
  }

  private use(part: PartKey): CachedPart {
    const cached = this.parts.get(part.id) ?? this.resources.cache.use(this.sql, part);
    this.parts.set(part.id, cached);
    return cached;
  }

  private async connect(): Promise<DuckDBConnection> {
    if (this.opened) return this.opened.connection;
    const { folder, instances } = this.resources;
    if (!statSync(folder.path, { throwIfNoEntry: false })) folder.create();
    const instance = await instances.take();
    this.opened = { instance, connection: await instance.duckdb.connect() };
    return this.opened.connection;
  }
}
