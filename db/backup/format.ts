// A backup is gzipped text: the header as a line of JSON, then for each of its tables the rows
// in COPY's text format and the line `\.`. COPY doubles a backslash, so no row can be that line.
import * as z from 'zod';
import { errorCode } from '../connect';
import { PreconditionError } from '../precondition-error';

export const FORMAT = 'tessera-backup-1';
export const END_OF_TABLE = '\\.\n';

const NEWLINE = 0x0a;
const MAX_HEADER_BYTES = 1_000_000;

const headerSchema = z.object({
  format: z.literal(FORMAT),
  schemaVersion: z.int().positive(),
  createdAt: z.string(),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type Header = z.output<typeof headerSchema>;

export interface Summary extends Header {
  /** Tables and columns that are not Tessera's. */
  leftOut: string[];
}

const notABackup = (): PreconditionError =>
  new PreconditionError('This file was not made by "tessera backup". Nothing was changed.');
export const damaged = (): PreconditionError =>
  new PreconditionError('This backup is cut short or damaged. Nothing was changed.');

/** Takes a backup apart as it is unzipped, with little more than one row in memory. */
export class BackupReader {
  /** Starts at the start of a line. */
  private unread = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer, unknown>) {}

  async header(): Promise<Header> {
    while (!this.unread.includes(NEWLINE)) {
      if (this.unread.length > MAX_HEADER_BYTES || !(await this.fill())) throw notABackup();
    }
    try {
      return headerSchema.parse(JSON.parse(this.take(this.unread.indexOf(NEWLINE) + 1).toString()));
    } catch {
      throw notABackup();
    }
  }

  /** The next table's rows, several at a time. */
  async *rows(): AsyncGenerator<Buffer> {
    while (this.unread.toString('latin1', 0, END_OF_TABLE.length) !== END_OF_TABLE) {
      const lastRowEnd = this.unread.indexOf(`\n${END_OF_TABLE}`);
      const end = lastRowEnd < 0 ? this.unread.lastIndexOf(NEWLINE) : lastRowEnd;
      if (end >= 0) yield this.take(end + 1);
      else if (!(await this.fill())) throw damaged();
    }
    this.take(END_OF_TABLE.length);
  }

  async skipRows(): Promise<void> {
    const rows = this.rows();
    while (!(await rows.next()).done);
  }

  /** Gzip's checksum comes last, so nothing read is to be trusted before this. */
  async finish(): Promise<void> {
    if (this.unread.length > 0 || (await this.fill())) throw damaged();
  }

  private take(length: number): Buffer {
    const taken = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    return taken;
  }

  private async fill(): Promise<boolean> {
    const next = await this.chunks.next().catch((error: unknown) => {
      if (!errorCode(error)?.startsWith('Z_')) throw error;
      throw String(error).includes('header check') ? notABackup() : damaged();
    });
    if (!next.done) this.unread = Buffer.concat([this.unread, next.value]);
    return !next.done;
  }
}

/** Drops the other fields of whole rows. COPY escapes the tabs and line breaks within a value. */
export async function* keepFields(rows: AsyncIterable<Buffer>, isKept: boolean[]): AsyncGenerator<string> {
  for await (const chunk of rows) {
    const lines = chunk.toString().split('\n').slice(0, -1);
    const fields = lines.map((line) => line.split('\t').filter((_, index) => isKept[index] ?? true));
    yield fields.map((row) => `${row.join('\t')}\n`).join('');
  }
}
