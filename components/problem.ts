import { isTRPCClientError } from '@trpc/client';
import type { DashboardRouter } from '@/server/api/trpc/router';

export interface Problem {
  /** A sentence that stands alone. */
  message: string;
  field?: string;
  /** The message without its subject, to show under the field. */
  reason?: string;
  status?: number;
  /** No answer came. */
  unreachable?: boolean;
}

/** Thrown by a form's handler, to show a message under one of its fields. */
export class FieldError extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** What Chromium, Firefox and Safari say when `fetch` gets no answer. */
const FAILED_FETCH = /failed to fetch|network ?error|load failed/i;

export function problemOf(error: unknown): Problem {
  if (error instanceof FieldError) return { message: error.message, field: error.field };
  if (isTRPCClientError<DashboardRouter>(error)) {
    if (!error.data) return unreachable();
    const { field, httpStatus: status } = error.data;
    return { ...inPlainWords(error.message, field), field, status };
  }
  if (error instanceof TypeError && FAILED_FETCH.test(error.message)) return unreachable();
  return { message: error instanceof Error ? error.message : String(error) };
}

function unreachable(): Problem {
  const cause = navigator.onLine ? 'Tessera could not be reached.' : 'You are offline.';
  return { message: `${cause} Check your connection, and try again.`, unreachable: true };
}

/** The API writes "changes.retentionDays: must be…" for programmers. */
function inPlainWords(message: string, field?: string): Pick<Problem, 'message' | 'reason'> {
  if (!field || !message.startsWith(`${field}: `)) return { message };
  const reason = message.slice(field.length + 2).replace(/(?<![.?!])$/, '.');
  const name = field.split('.').findLast((part) => !/^\d+$/.test(part)) ?? field;
  const subject = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const sentence = /^(must|is|has|takes|needs|may|cannot) /.test(reason) ? `${subject} ${reason}` : reason;
  return { message: sentence.charAt(0).toUpperCase() + sentence.slice(1), reason };
}
