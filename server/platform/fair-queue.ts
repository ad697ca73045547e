import { Refusal } from './refusal';

export interface TurnLimits {
  running: number;
  runningAnApp: number;
  waitingAnApp: number;
  waitSeconds: number;
}

interface Lane {
  running: number;
  /** Each starts one report. */
  waiting: Set<() => void>;
}

const crowded = (): Refusal =>
  new Refusal('unavailable', 'Too many reports are waiting. Ask again shortly, and fewer at once.', {
    retryAfter: 2,
  });

/** Shares a few threads between apps, so that one app's reports never queue behind another's. */
export class Turns {
  private readonly lanes = new Map<number, Lane>();
  private running = 0;

  constructor(private readonly limits: TurnLimits) {}

  async take<T>(appId: number, work: () => Promise<T>): Promise<T> {
    const lane = this.lanes.get(appId) ?? { running: 0, waiting: new Set() };
    if (lane.waiting.size >= this.limits.waitingAnApp) throw crowded();
    this.lanes.set(appId, lane);
    await this.wait(lane);
    try {
      return await work();
    } finally {
      lane.running--;
      this.running--;
      // To the back of the line.
      this.lanes.delete(appId);
      this.lanes.set(appId, lane);
      this.startNext();
    }
  }

  private wait(lane: Lane): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        lane.waiting.delete(start);
        reject(crowded());
      }, this.limits.waitSeconds * 1000);
      const start = (): void => {
        clearTimeout(timer);
        lane.waiting.delete(start);
        lane.running++;
        this.running++;
        resolve();
      };
      lane.waiting.add(start);
      this.startNext();
    });
  }

  /** A free thread goes to the app that has the fewest. */
  private startNext(): void {
    if (this.running === this.limits.running) return;
    let next: Lane | undefined;
    for (const [appId, lane] of this.lanes) {
      if (lane.waiting.size + lane.running === 0) this.lanes.delete(appId);
      else if (lane.waiting.size > 0 && lane.running < (next?.running ?? this.limits.runningAnApp))
        next = lane;
    }
    const [start] = next?.waiting ?? [];
    start?.();
  }
}
