// The average difference between adders and the controls in their stratum.
import { type Interval, Z } from './statistics';

export interface Effect {
  adders: number;
  controls: number;
  /** By how much the adders were ahead before. It has been taken off `difference`. */
  earlierDifference: number;
  difference: number;
  interval: Interval;
}

export type Stratum = Record<'adders' | 'controls', Uint32Array | number[]>;

/** The same outcome before the add. `scale` makes up for a shorter window. */
interface Earlier {
  outcomes: Uint8Array;
  scale: number;
}

export class Comparison {
  /** Adders that had a control. */
  size = 0;
  private adderSum = 0;
  private controlSum = 0;
  private earlierSum = 0;
  private readonly matched: number[] = [];
  /** What each device adds to the sum of differences. One device is a control on many days, and its errors add up. */
  private readonly influence: Float64Array;

  /** Outcomes are by device, and are read anew at each `add`. */
  constructor(
    private readonly outcomes: Uint8Array,
    private readonly earlier: Earlier = { outcomes, scale: 0 },
  ) {
    this.influence = new Float64Array(outcomes.length);
  }

  add({ adders, controls }: Stratum): void {
    if (adders.length === 0 || controls.length === 0) return;
    const { influence, outcomes } = this;
    const { outcomes: before, scale } = this.earlier;
    let [sum, sumBefore] = [0, 0];
    for (const device of controls) {
      sum += outcomes[device] ?? 0;
      sumBefore += before[device] ?? 0;
    }
    const [mean, meanBefore] = [sum / controls.length, sumBefore / controls.length];
    const leadOf = (device: number): number => scale * ((before[device] ?? 0) - meanBefore);
    const gainOf = (device: number): number => (outcomes[device] ?? 0) - mean - leadOf(device);
    const weight = adders.length / controls.length;
    for (const device of controls) influence[device] = (influence[device] ?? 0) - weight * gainOf(device);
    for (const device of adders) {
      influence[device] = (influence[device] ?? 0) + gainOf(device);
      this.adderSum += outcomes[device] ?? 0;
      this.earlierSum += leadOf(device);
      this.matched.push(device);
    }
    this.controlSum += adders.length * mean;
    this.size += adders.length;
  }

  effect(): Effect {
    const [adders, controls] = [this.adderSum / this.size, this.controlSum / this.size];
    const earlierDifference = this.earlierSum / this.size;
    const difference = adders - controls - earlierDifference;
    const errors = this.influence.slice();
    for (const device of this.matched) errors[device] = (errors[device] ?? 0) - difference;
    const spread = (Z * Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0))) / this.size;
    return {
      adders,
      controls,
      earlierDifference,
      difference,
      interval: [difference - spread, difference + spread],
    };
  }
}
