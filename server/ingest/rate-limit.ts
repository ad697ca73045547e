import { LRUCache } from 'lru-cache';
import { Refusal } from '../runtime/refusal';
import { MINUTE } from '../time/days';

/** Requests a minute for each key, on this server. Memory is bounded: the quietest keys are forgotten first. */
export class RateLimit {
  private readonly windows = new LRUCache<string, { endsAt: number; used: number }>({ max: 50_000 });

  /** A limit of 0 is none. */
  constructor(
    private readonly limit: number,
    private readonly subject: string,
  ) {}

  count(key: string): void {
    if (this.limit === 0) return;
    const now = Date.now();
    const window = this.windows.get(key);
    if (!window || window.endsAt <= now) {
      this.windows.set(key, { endsAt: now + MINUTE, used: 1 });
    } else if (++window.used > this.limit) {
      const message = `More than ${this.limit} requests a minute from one ${this.subject}. Wait, and put more events in each request.`;
      throw new Refusal('rate_limited', message, { retryAfter: Math.ceil((window.endsAt - now) / 1000) });
    }
  }
}
