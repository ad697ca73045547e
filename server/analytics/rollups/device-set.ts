import { RoaringArenaAllocator, RoaringBitmap32 as Bitmap } from 'roaring-wasm';
import type { DeviceColumn } from './cells';

export { Bitmap };

/** Up to here a plain list is cheaper than a call into WebAssembly. */
const MAX_LOOSE = 256;
const MAX_UNSETTLED = 100_000;

/** Frees every bitmap made during `work`, which must not wait: the arena is the whole thread's. */
export function withBitmaps<T>(work: () => T): T {
  return new RoaringArenaAllocator().with(work);
}

export function readBitmap(bytes: Uint8Array | null): Bitmap {
  return bytes ? Bitmap.deserialize('portable', bytes) : new Bitmap();
}

export function writeBitmap(bitmap: Bitmap): Uint8Array {
  bitmap.runOptimize();
  return bitmap.serialize('portable');
}

/** Gathers devices exactly. In a set that toggles, a device added twice is out again. */
export class DeviceSet {
  private loose: number[] = [];
  private settledLength = 0;
  private bitmap: Bitmap | undefined;

  constructor(private readonly toggles = false) {}

  addCell({ loose, ends, bitmaps }: DeviceColumn, cell: number): void {
    const start = cell === 0 ? 0 : (ends[cell - 1] ?? 0);
    const end = ends[cell] ?? 0;
    for (let index = start; index < end; index++) this.loose.push(loose[index] ?? 0);
    if (this.loose.length > MAX_UNSETTLED) this.settle();
    const bytes = start === end && bitmaps.get(cell);
    if (bytes) this.absorb(readBitmap(bytes));
  }

  /** Much quicker than adding the sets one by one. */
  static union(sets: Iterable<DeviceSet>): DeviceSet {
    const union = new DeviceSet();
    const bitmaps: Bitmap[] = [];
    for (const set of sets) {
      const members = set.settle();
      if (Array.isArray(members)) union.loose.push(...members);
      else bitmaps.push(members);
    }
    if (bitmaps.length > 0) union.bitmap = Bitmap.orMany(bitmaps);
    return union;
  }

  /** The members: a list while they are few, else a bitmap. */
  settle(): number[] | Bitmap {
    const bitmapDedupes = !this.toggles && this.bitmap;
    if (this.loose.length > this.settledLength && !bitmapDedupes) this.loose = this.distinct(this.loose);
    if (this.loose.length > (this.bitmap ? 0 : MAX_LOOSE)) {
      const devices = new Uint32Array(this.loose);
      if (bitmapDedupes) this.bitmap?.addMany(devices);
      else this.absorb(new Bitmap(devices));
      this.loose = [];
    }
    this.settledLength = this.loose.length;
    return this.bitmap ?? this.loose;
  }

  toBitmap(): Bitmap {
    const members = this.settle();
    return Array.isArray(members) ? new Bitmap(members) : members;
  }

  countIn(others: Bitmap): number {
    const members = this.settle();
    if (!Array.isArray(members)) return members.andCardinality(others);
    return members.reduce((count, device) => count + Number(others.has(device)), 0);
  }

  countOutside(others: Bitmap): number {
    const { length } = this.settle();
    return others.isEmpty ? length : length - this.countIn(others);
  }

  /** The members that are not in `erased`, in the form they are stored in. */
  stored(erased: Bitmap | undefined): number[] | Uint8Array {
    const members = this.settle();
    if (Array.isArray(members)) return erased ? members.filter((device) => !erased.has(device)) : members;
    if (erased) members.andNotInPlace(erased);
    return members.size > MAX_LOOSE ? writeBitmap(members) : members.toArray();
  }

  /** Frees the bitmap ahead of the arena. */
  dispose(): void {
    this.bitmap?.dispose();
  }

  private absorb(bitmap: Bitmap): void {
    if (!this.bitmap) return void (this.bitmap = bitmap);
    if (this.toggles) this.bitmap.xorInPlace(bitmap);
    else this.bitmap.orInPlace(bitmap);
    bitmap.dispose();
  }

  private distinct(devices: number[]): number[] {
    // A set made from one stored cell is in order already.
    if (devices.every((device, index) => index === 0 || device > (devices[index - 1] ?? 0))) return devices;
    const distinct: number[] = [];
    for (const device of new Int32Array(devices).sort()) {
      if (distinct.length === 0 || distinct[distinct.length - 1] !== device) distinct.push(device);
      else if (this.toggles) distinct.pop();
    }
    return distinct;
  }
}
