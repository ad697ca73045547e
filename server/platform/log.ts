import { format } from 'node:util';
import { errorCode } from '@/db/connect';

// Next would otherwise reach pino by a symbolic link inside its build, which npm does not pack.
const { destination, pino } = await import(/* turbopackIgnore: true */ 'pino');

// The log may lie on the disk that is full. Its lines then wait, up to this many bytes, and the server goes on.
const stderr = destination({ dest: 2, sync: true, maxLength: 1_000_000 }).on('error', () => undefined);

export const log = pino({ base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, stderr);

/** Logs the innermost cause alone: the wrappers around a failed query quote its parameters. */
export function logError(error: unknown, message: string): void {
  if (error instanceof Error && error.cause instanceof Error) return logError(error.cause, message);
  log.error({ code: errorCode(error), stack: error instanceof Error ? error.stack : String(error) }, message);
}

/** From now on, what Next and Node would print as text is a line of the log too. */
export function logStrayOutput(): void {
  console.error = (...parts: unknown[]) => {
    const error = parts.find((part) => part instanceof Error);
    if (error) logError(error, 'A library reported an error');
    else log.error(format(...parts));
  };
  console.log = (...parts: unknown[]) => log.info(format(...parts));
  console.warn = (...parts: unknown[]) => log.warn(format(...parts));
}
