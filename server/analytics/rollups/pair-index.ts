const SLOT = 3;

/** Numbers pairs of integers in the order first seen. A `Map` would need a key object or a string for each. */
export class PairIndex {
  size = 0;
  /** Open addressing. A slot holds the pair, then its number plus one; zero there means empty. */
  private slots = new Int32Array(16 * SLOT);
  private mask = 15;

  numberOf(a: number, b: number): number {
    const slot = this.slotOf(a, b);
    const stored = this.slots[slot + 2];
    if (stored) return stored - 1;
    this.fill(slot, a, b, ++this.size);
    if (this.size * 2 > this.mask) this.grow();
    return this.size - 1;
  }

  private slotOf(a: number, b: number): number {
    const { slots, mask } = this;
    const hash = Math.imul(Math.imul(a, 0x9e3779b1) + b, 0x85ebca6b);
    for (let probe = hash ^ (hash >>> 15); ; probe++) {
      const slot = (probe & mask) * SLOT;
      if (slots[slot + 2] === 0 || (slots[slot] === a && slots[slot + 1] === b)) return slot;
    }
  }

  private fill(slot: number, a: number, b: number, stored: number): void {
    this.slots[slot] = a;
    this.slots[slot + 1] = b;
    this.slots[slot + 2] = stored;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 4);
    this.mask = this.mask * 4 + 3;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      const [a, b, stored] = [old[slot] ?? 0, old[slot + 1] ?? 0, old[slot + 2]];
      if (stored) this.fill(this.slotOf(a, b), a, b, stored);
    }
  }
}
