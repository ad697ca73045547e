import { workerData } from 'piscina';
import { connect, type Connection } from '@/db/connect';
import { noteFault } from './database-faults';
import { logError } from './log';
import { asRefusal, Refusal, type RefusalCode, type RefusalDetails } from './refusal';

export interface ThreadData {
  databaseUrl: string;
}

/** A result or a refusal, in a form that survives the copy between threads. */
export type Outcome<T> = { value: T } | { code: RefusalCode; message: string; details: RefusalDetails };

export function connectThread(maxConnections: number, querySeconds?: number): Connection {
  return connect((workerData as ThreadData).databaseUrl, maxConnections, querySeconds);
}

export async function outcomeOf<T>(work: Promise<T>): Promise<Outcome<T>> {
  try {
    return { value: await work };
  } catch (error) {
    const { code, message, details } = asRefusal(error);
    if (code === 'internal') logError(error, 'A thread failed');
    else noteFault(error);
    return { code, message, details };
  }
}

export function valueOf<T>(outcome: Outcome<T>): T {
  if ('value' in outcome) return outcome.value;
  throw new Refusal(outcome.code, outcome.message, outcome.details);
}
