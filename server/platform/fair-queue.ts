import { Refusal, serverBusy } from './refusal';

export interface FairQueueLimits {
  /** For all owners together. */
  running: number;
  /** Once so many run, the remaining places are kept for owners that have none. */
  shared: number;
  runningEach: number;
  waitingEach: number;
  waitSeconds: number;
  /** What an owner past its own limit is told. */
  whenOverLimit: string;
}

interface Line {
  running: number;
  /** Each starts one piece of work. */
  waiting: Set<() => void>;
}

/** Shares a few places between owners, such as teams, so that one's work never queues behind another's. */
export class FairQueue {
  private readonly lines = new Map<string, Line>();
  private running = 0;

  constructor(private readonly limits: FairQueueLimits) {}

  async run<T>(owner: string, work: () => Promise<T>): Promise<T> {
    const leave = await this.enter(owner);
    try {
      return await work();
    } finally {
      leave();
    }
  }

  /** Waits for a place, and returns the function that gives it up. */
  async enter(owner: string): Promise<() => void> {
    const line = this.lines.get(owner) ?? { running: 0, waiting: new Set() };
    if (line.waiting.size >= this.limits.waitingEach) throw this.refusalFor(line);
    this.lines.set(owner, line);
    await this.wait(line);
    return () => {
      line.running--;
      this.running--;
      // To the back.
      this.lines.delete(owner);
      this.lines.set(owner, line);
      this.startNext();
    };
  }

  private wait(line: Line): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        line.waiting.delete(start);
        reject(this.refusalFor(line));
      }, this.limits.waitSeconds * 1000);
      const start = (): void => {
        clearTimeout(timer);
        line.waiting.delete(start);
        line.running++;
        this.running++;
        resolve();
      };
      line.waiting.add(start);
      this.startNext();
    });
  }

  /** An owner with nothing under way is not to blame. */
  private refusalFor({ running }: Line): Refusal {
    return running > 0
      ? new Refusal('rate_limited', this.limits.whenOverLimit, { retryAfter: 5 })
      : serverBusy();
  }

  /** A free place goes to the owner that has the fewest. */
  private startNext(): void {
    const { running, shared, runningEach } = this.limits;
    if (this.running === running) return;
    const most = this.running < shared ? runningEach : 1;
    let next: Line | undefined;
    for (const [owner, line] of this.lines) {
      if (line.waiting.size + line.running === 0) this.lines.delete(owner);
      else if (line.waiting.size > 0 && line.running < (next?.running ?? most)) next = line;
    }
    const [start] = next?.waiting ?? [];
    start?.();
  }
}
