import * as z from 'zod';
import { type Fault, faultOf, isDatabaseAway } from '@/db/connect';
import { plainMessage } from './zod-messages';

// Here, because whatever shows a schema's error to anyone imports this file.
z.config({ customError: plainMessage });

export const STATUSES = {
  unreadable_body: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  timed_out: 408,
  conflict: 409,
  too_large: 413,
  invalid: 422,
  too_slow: 422,
  rate_limited: 429,
  internal: 500,
  unavailable: 503,
} as const;

export type RefusalCode = keyof typeof STATUSES;

export const FAULT_MESSAGES: Record<Fault, string> = {
  away: 'The database is away.',
  disk_full: "The database's disk is full.",
  read_only: 'The database is read-only.',
  no_privilege: "Tessera's role lacks a privilege in the database.",
  missing_table: 'A table or column is missing from the database.',
  lost_statements:
    'A pooler has come before the database since Tessera started, and loses prepared statements.',
  locked: 'A table in the database is locked.',
};

export interface RefusalDetails {
  field?: string;
  /** In seconds. */
  retryAfter?: number;
}

/** A request that is turned down, with a message for the caller that says how to mend it. */
export class Refusal extends Error {
  readonly status: number;

  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly details: RefusalDetails = {},
  ) {
    super(message);
    this.status = STATUSES[code];
  }
}

export function invalid(field: string, message: string): Refusal {
  return new Refusal('invalid', message, { field });
}

/** For a caller who is within their own limits, while others fill the server's. */
export function serverBusy(): Refusal {
  return new Refusal('unavailable', 'This server is busy. Try again shortly.', { retryAfter: 5 });
}

/** What to tell the caller about any error. Only an `internal` one is a fault of ours. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (isDatabaseAway(error)) {
    const cause = FAULT_MESSAGES[faultOf(error) ?? 'away'];
    return new Refusal('unavailable', `${cause} Send the request again shortly.`, { retryAfter: 5 });
  }
  return new Refusal('internal', 'Something went wrong in Tessera. The server log has the details.');
}

/** The first problem, with the field it concerns. */
export function refusalOf(error: z.ZodError): Refusal {
  const [issue] = error.issues;
  const field = issue?.path.join('.') ?? '';
  const message = issue?.message ?? 'is not valid';
  if (field) return invalid(field, `${field}: ${message}`);
  return new Refusal('invalid', /^(must|is|has) /.test(message) ? `The input ${message}.` : message);
}

export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw refusalOf(result.error);
  return result.data;
}
