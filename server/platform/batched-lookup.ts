import { setImmediate } from 'node:timers/promises';

interface Batch<Value> {
  /** Where each key's value will be. */
  places: Map<string, number>;
  values: Promise<(Value | undefined)[]>;
}

/**
 * Lets the look-ups of one turn of the event loop share a statement. It is no cache: the statement begins after each
 * of them was asked for, so a change that was committed before is always seen.
 */
export class BatchedLookup<Value> {
  private next?: Batch<Value>;

  /** `load` gives the keys' values in their order. */
  constructor(private readonly load: (keys: string[]) => Promise<(Value | undefined)[]>) {}

  async find(key: string): Promise<Value | undefined> {
    const { places, values } = (this.next ??= this.newBatch());
    const place = places.get(key) ?? places.size;
    places.set(key, place);
    return (await values)[place];
  }

  private newBatch(): Batch<Value> {
    const places = new Map<string, number>();
    const values = setImmediate().then(() => {
      this.next = undefined;
      return this.load([...places.keys()]);
    });
    return { places, values };
  }
}
