import { logFailure } from '@/server/platform/periodic-task';
import type { Progress } from '../write/lock';

/** Merges beside the rounds, which a large merge would hold up for seconds. Apps take turns, one merge at a time. */
export class Merger {
  /** Whether each is to be thorough. */
  private readonly waiting = new Map<number, boolean>();
  private running?: Promise<void>;
  private isStopped = false;

  constructor(private readonly mergeSome: (appId: number, isThorough: boolean) => Promise<Progress>) {}

  add(appId: number, isThorough: boolean): void {
    if (this.isStopped) return;
    this.waiting.set(appId, isThorough || (this.waiting.get(appId) ?? false));
    this.running ??= this.run();
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.waiting.clear();
    await this.running;
  }

  /** A merge that fails or meets another is asked for again by the app's next round. */
  private async run(): Promise<void> {
    for (const [appId, isThorough] of this.waiting) {
      this.waiting.delete(appId);
      const progress = await this.mergeSome(appId, isThorough).catch(logFailure('Merging parts'));
      if (progress === 'more') this.add(appId, isThorough);
    }
    this.running = undefined;
  }
}
