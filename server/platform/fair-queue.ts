import { Refusal } from './refusal';

export interface FairQueueLimits {
  running: number;
  runningAnApp: number;
  waitingAnApp: number;
  waitSeconds: number;
}

interface AppQueue {
  running: number;
  /** Each starts one report. */
  waiting: Set<() => void>;
}

const queueFull = (): Refusal =>
  new Refusal('unavailable', 'Too many reports are waiting. Ask again shortly, and fewer at once.', {
    retryAfter: 2,
  });

/** Shares a few threads between apps, so that one app's reports never queue behind another's. */
export class FairQueue {
  private readonly queues = new Map<number, AppQueue>();
  private running = 0;

  constructor(private readonly limits: FairQueueLimits) {}

  async run<T>(appId: number, work: () => Promise<T>): Promise<T> {
    const queue = this.queues.get(appId) ?? { running: 0, waiting: new Set() };
    if (queue.waiting.size >= this.limits.waitingAnApp) throw queueFull();
    this.queues.set(appId, queue);
    await this.wait(queue);
    try {
      return await work();
    } finally {
      queue.running--;
      this.running--;
      // To the back of the line.
      this.queues.delete(appId);
      this.queues.set(appId, queue);
      this.startNext();
    }
  }

  private wait(queue: AppQueue): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        queue.waiting.delete(start);
        reject(queueFull());
      }, this.limits.waitSeconds * 1000);
      const start = (): void => {
        clearTimeout(timer);
        queue.waiting.delete(start);
        queue.running++;
        this.running++;
        resolve();
      };
      queue.waiting.add(start);
      this.startNext();
    });
  }

  /** A free thread goes to the app that has the fewest. */
  private startNext(): void {
    if (this.running === this.limits.running) return;
    let next: AppQueue | undefined;
    for (const [appId, queue] of this.queues) {
      if (queue.waiting.size + queue.running === 0) this.queues.delete(appId);
      else if (queue.waiting.size > 0 && queue.running < (next?.running ?? this.limits.runningAnApp))
        next = queue;
    }
    const [start] = next?.waiting ?? [];
    start?.();
  }
}
