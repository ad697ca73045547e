import { Facts } from './facts';
import { encodeGrain } from './grain-codec';
import type { Segment } from './segment-store';
import { GRAINS } from './streams';

/** Gathers the facts of real and debug devices apart, and stores them as segments. */
export class FactWriter {
  private readonly gathered = new Map<boolean, Facts>();

  constructor(
    private readonly dayOf: (at: number) => number | undefined,
    private readonly debugDevices: Set<number>,
    private readonly store: (segments: Segment[]) => Promise<void>,
  ) {}

  factsOf(device: number): Facts {
    const debug = this.debugDevices.has(device);
    let facts = this.gathered.get(debug);
    if (!facts) this.gathered.set(debug, (facts = new Facts(this.dayOf)));
    return facts;
  }

  /** Stores what has been gathered, which frees its memory. */
  async flush(): Promise<void> {
    const segments = [...this.gathered].flatMap(([debug, facts]) => segmentsOf(facts, debug));
    this.gathered.clear();
    if (segments.length > 0) await this.store(segments);
  }
}

function segmentsOf(facts: Facts, debug: boolean): Segment[] {
  return facts.tables().flatMap((table) => {
    const grains = GRAINS.filter(({ stream, form }) => stream === table.stream && form !== 'retired');
    const all = table.toCells(grains.flatMap(({ facets }) => facets));
    return grains.flatMap((grain): Segment[] => {
      const encoded = encodeGrain([all], grain);
      return encoded ? [{ debug, grain: grain.id, day: table.period, ...encoded }] : [];
    });
  });
}
