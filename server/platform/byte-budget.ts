/** Bounds the memory that requests hold, so that an owner that floods fills its own share only. */
export class ByteBudget {
  private readonly byOwner = new Map<string, number>();
  private total = 0;

  constructor(private readonly limits: { each: number; all: number }) {}

  /** Counts the bytes, unless one of the limits has been passed already, which it then names. */
  take(owner: string, bytes: number): 'each' | 'all' | undefined {
    const used = this.byOwner.get(owner) ?? 0;
    if (used > this.limits.each) return 'each';
    if (this.total > this.limits.all) return 'all';
    this.byOwner.set(owner, used + bytes);
    this.total += bytes;
    return undefined;
  }

  release(owner: string, bytes: number): void {
    const left = (this.byOwner.get(owner) ?? 0) - bytes;
    if (left > 0) this.byOwner.set(owner, left);
    else this.byOwner.delete(owner);
    this.total -= bytes;
  }
}
