import { LRUCache } from 'lru-cache';
import { Refusal } from './refusal';
import { MINUTE } from './time/days';

export const API_KEY_REQUESTS_A_MINUTE = 6000;
export const TESTS_A_MINUTE = 5;

/** Of the limits that one request was counted against, the one with the least left. */
export class RateLimitStatus {
  private tightest: { limit: number; remaining: number; seconds: number } | undefined;

  note(limit: number, remaining: number, seconds: number): void {
    if (!this.tightest || remaining <= this.tightest.remaining) this.tightest = { limit, remaining, seconds };
  }

  headers(): Record<string, string> | undefined {
    return (
      this.tightest && {
        'ratelimit-limit': String(this.tightest.limit),
        'ratelimit-remaining': String(this.tightest.remaining),
        'ratelimit-reset': String(this.tightest.seconds),
      }
    );
  }
}

/** Requests a minute for each key, on this server. Memory is bounded: the quietest keys are forgotten first. */
export class RateLimit {
  private readonly windows = new LRUCache<string, { endsAt: number; used: number }>({ max: 50_000 });

  /** A limit of 0 is none. */
  constructor(
    private readonly limit: number,
    private readonly subject: string,
    private readonly advice = 'Wait, and put more events in each request.',
  ) {}

  count(key: string, status?: RateLimitStatus): void {
    if (this.limit === 0) return;
    const now = Date.now();
    let window = this.windows.get(key);
    if (!window || window.endsAt <= now) this.windows.set(key, (window = { endsAt: now + MINUTE, used: 0 }));
    const remaining = this.limit - ++window.used;
    const seconds = Math.ceil((window.endsAt - now) / 1000);
    status?.note(this.limit, Math.max(remaining, 0), seconds);
    if (remaining >= 0) return;
    const message = `More than ${this.limit} requests a minute from one ${this.subject}. ${this.advice}`;
    throw new Refusal('rate_limited', message, { retryAfter: seconds });
  }
}
