import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { DuckDBInstance } from '@duckdb/node-api';
import type { CacheFolder } from './cache-folder';

const MAX_THREADS = 8;
/** Bounds the disk that one piece of work can fill. */
const SPILL_PER_MEMORY = 16;
const IDLE_MS = 60_000;

export interface Instance {
  duckdb: DuckDBInstance;
  /** The cache folder that it may use. */
  folder: string;
}

/** Lends each piece of work a DuckDB of its own, so that one which runs out of memory fails no other. */
export class Instances {
  private readonly idle = new Map<Instance, NodeJS.Timeout>();

  constructor(
    private readonly folder: CacheFolder,
    private readonly megabytes: number,
    /** What each runs first. */
    private readonly setUp = '',
  ) {}

  async take(): Promise<Instance> {
    // The one that was used last, so that the others can close.
    const instance = [...this.idle.keys()].at(-1);
    if (instance?.folder !== this.folder.path) return this.open();
    clearTimeout(this.idle.get(instance));
    this.idle.delete(instance);
    return instance;
  }

  giveBack(instance: Instance): void {
    this.idle.set(instance, setTimeout(() => this.close(instance), IDLE_MS).unref());
  }

  close(instance: Instance): void {
    clearTimeout(this.idle.get(instance));
    this.idle.delete(instance);
    instance.duckdb.closeSync();
  }

  closeIdle(): void {
    for (const instance of this.idle.keys()) this.close(instance);
  }

  private async open(): Promise<Instance> {
    // Loaded here, so that a server which only takes events, and most commands, never pay for it.
    const { DuckDBInstance } = await import('@duckdb/node-api');
    const folder = this.folder.path;
    const duckdb = await DuckDBInstance.create(':memory:', {
      threads: String(Math.min(availableParallelism(), MAX_THREADS)),
      memory_limit: `${this.megabytes}MB`,
      temp_directory: join(folder, randomUUID()),
      max_temp_directory_size: `${SPILL_PER_MEMORY * this.megabytes}MB`,
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    const connection = await duckdb.connect();
    await connection.run('set global allowed_directories = [$1]', [folder]);
    // The system caches files already, and a copy in DuckDB's memory would outlive an erasure.
    await connection.run(`
      set global enable_external_file_cache = false;
      set global parquet_metadata_cache = true;
      set global enable_external_access = false;
      ${this.setUp}`);
    connection.closeSync();
    return { duckdb, folder };
  }
}
