import { required } from '@/server/platform/required';

function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

/** Seeded chance, cheap enough to start afresh for each device and day, so that none depends on another. */
export class Random {
  private state: number;

  constructor(seed: number, device = 0, stream = 0) {
    this.state = scramble(scramble(scramble(seed) + device) + stream) | 0;
  }

  uint32(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scramble(this.state);
  }

  between(low: number, high: number): number {
    return low + ((high - low) * (this.uint32() + 0.5)) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.between(0, limit));
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  /** A wait that is mostly short and now and then long. */
  wait(mean: number): number {
    return -mean * Math.log(this.between(0, 1));
  }

  /** Log-normal: positive, with a long tail that grows with `spread`. */
  around(median: number, spread: number): number {
    return median * Math.exp(spread * Math.sqrt(this.wait(2)) * Math.cos(this.between(0, 2 * Math.PI)));
  }

  /** Poisson: how often something happens that happens `mean` times on average. */
  count(mean: number): number {
    let count = 0;
    for (let left = mean - this.wait(1); left > 0; left -= this.wait(1)) count++;
    return count;
  }

  oneOf<T>(items: readonly T[]): T {
    return required(items[this.below(items.length)], 'something to choose');
  }
}

/** Things to choose from, each as often as its weight says. */
export class Weighted<T> {
  readonly items: T[];
  private readonly limits: number[];
  private readonly total: number;

  constructor(entries: (readonly [T, number])[]) {
    let total = 0;
    this.items = entries.map(([item]) => item);
    this.limits = entries.map(([, weight]) => (total += weight));
    this.total = total;
  }

  pick(random: Random): T {
    const point = random.between(0, this.total);
    let index = 0;
    while ((this.limits[index] ?? Infinity) <= point) index++;
    return required(this.items[index], 'something to choose');
  }
}

export function weighted<Name extends string>(weights: Partial<Record<Name, number>>): Weighted<Name> {
  return new Weighted(Object.entries(weights) as [Name, number][]);
}

/** Zipf's law: the second is chosen half as often as the first, the third a third as often. */
export function skewed<T>(items: T[]): Weighted<T> {
  return new Weighted(items.map((item, rank) => [item, 1 / (rank + 1)]));
}
