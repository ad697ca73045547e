import { statfs } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import type { Sql } from 'postgres';
import { codedError, type Fault, faultOf } from '@/db/connect';
import { recordedVersion } from '@/db/ledger';
import { PreconditionError } from '@/db/precondition-error';
import { checkSession } from '@/db/session';
import { probeIngest } from '@/server/ingest/write-probe';
import { lastSeenAt } from '@/server/platform/database-faults';
import { log } from '@/server/platform/log';
import { migrationsFolder } from '@/server/platform/paths';
import { FAULT_MESSAGES, Refusal } from '@/server/platform/refusal';
import { OUTDATED_SECRET } from '@/server/platform/secrets/secret-check';

/** Anyone may ask, and each probe writes. */
const PROBE_GAP_MS = 200;
/** One event may still fit in a page of a full disk. This many, a whole commit's, need new pages. */
const EVENTS_AFTER_A_FULL_DISK = 5000;
/** A pooler fails only some statements, so a probe that passes does not clear it. */
const DISTRUST_MS = 10_000;
/** A file of the write-ahead log. Postgres stops when it cannot make the next. */
const WAL_FILE_BYTES = 16 * 2 ** 20;

export interface Problem {
  cause: Fault | 'newer_schema' | 'old_secret' | 'session_defaults' | 'failing';
  /** For anyone who asks. */
  message: string;
  /** For the log. */
  detail?: string;
}

/** Knows whether this server could store an event now, by trying. */
export class Readiness {
  private readonly knownVersion = readMigrationFiles({ migrationsFolder }).length;
  private problem: Problem | undefined;
  private probing: Promise<Problem | undefined> | undefined;
  private probedAt = -Infinity;
  private passedAt = -Infinity;

  /** `dataDir` is the embedded Postgres's. */
  constructor(
    private readonly sql: Sql,
    private readonly isSecretCurrent: () => Promise<boolean>,
    private readonly dataDir?: string,
  ) {}

  async require(): Promise<void> {
    const problem = await this.check();
    if (problem) throw new Refusal('unavailable', problem.message, { retryAfter: 5 });
  }

  /** Those who ask at once share a probe. */
  check(): Promise<Problem | undefined> {
    return (this.probing ??= this.probeInTurn().finally(() => (this.probing = undefined)));
  }

  private async probeInTurn(): Promise<Problem | undefined> {
    await sleep(Math.max(0, this.probedAt + PROBE_GAP_MS - performance.now()));
    this.probedAt = performance.now();
    const problem = await this.probe().catch((error: unknown) => this.explain(error));
    if (problem?.cause !== this.problem?.cause) {
      if (problem)
        log.warn({ cause: problem.cause, detail: problem.detail }, `Not ready. ${problem.message}`);
      else log.info('Ready again.');
    }
    if (!problem) this.passedAt = this.probedAt;
    return (this.problem = problem);
  }

  private async probe(): Promise<Problem | undefined> {
    if ((await recordedVersion(this.sql)) > this.knownVersion) {
      const message = 'A newer Tessera has migrated the database. Upgrade this server.';
      return { cause: 'newer_schema', message };
    }
    await checkSession(this.sql);
    if (!(await this.isSecretCurrent())) return { cause: 'old_secret', message: OUTDATED_SECRET };
    const wasFull = this.problem?.cause === 'disk_full' || lastSeenAt('disk_full') > this.passedAt;
    await probeIngest(this.sql, wasFull ? EVENTS_AFTER_A_FULL_DISK : 1);
    if (performance.now() - lastSeenAt('lost_statements') > DISTRUST_MS) return undefined;
    return { cause: 'lost_statements', message: FAULT_MESSAGES.lost_statements };
  }

  private async explain(error: unknown): Promise<Problem> {
    const detail = codedError(error)?.message ?? String(error);
    if (error instanceof PreconditionError) {
      const message = "The database's session defaults do not suit Tessera. The server log has the details.";
      return { cause: 'session_defaults', message, detail };
    }
    const fault = faultOf(error);
    if (!fault) {
      const message = 'The database fails to store events. The server log has the details.';
      return { cause: 'failing', message, detail };
    }
    const cause = fault === 'away' && (await this.isDataDirFull()) ? 'disk_full' : fault;
    return { cause, message: FAULT_MESSAGES[cause], detail };
  }

  private async isDataDirFull(): Promise<boolean> {
    const disk = this.dataDir && (await statfs(this.dataDir).catch(() => undefined));
    return !!disk && disk.bavail * disk.bsize < WAL_FILE_BYTES;
  }
}
