// The average difference between adders and the controls in their stratum.
import { type Interval, Z } from './statistics';

export interface Effect {
  adders: number;
  controls: number;
  difference: number;
  interval: Interval;
}

/** A stratum's devices, and a way to read the outcome of each. */
export interface Stratum {
  adders: ArrayLike<number> & Iterable<number>;
  controls: ArrayLike<number> & Iterable<number>;
}

export class Comparison {
  /** Adders that had a control. */
  size = 0;
  private adderSum = 0;
  private controlSum = 0;
  private readonly matched: number[] = [];
  /** What each device adds to the sum of differences. One device is a control on many days, and its errors add up. */
  private readonly influence: Float64Array;

  constructor(deviceCount: number) {
    this.influence = new Float64Array(deviceCount);
  }

  /** `outcomes` is by device. */
  add({ adders, controls }: Stratum, outcomes: Uint8Array): void {
    if (adders.length === 0 || controls.length === 0) return;
    const { influence } = this;
    let sum = 0;
    for (const device of controls) sum += outcomes[device] ?? 0;
    const [mean, weight] = [sum / controls.length, adders.length / controls.length];
    for (const device of controls)
      influence[device] = (influence[device] ?? 0) - weight * ((outcomes[device] ?? 0) - mean);
    for (const device of adders) {
      influence[device] = (influence[device] ?? 0) + (outcomes[device] ?? 0) - mean;
      this.adderSum += outcomes[device] ?? 0;
      this.matched.push(device);
    }
    this.controlSum += adders.length * mean;
    this.size += adders.length;
  }

  effect(): Effect {
    const [adders, controls] = [this.adderSum / this.size, this.controlSum / this.size];
    const difference = adders - controls;
    const errors = this.influence.slice();
    for (const device of this.matched) errors[device] = (errors[device] ?? 0) - difference;
    const spread = (Z * Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0))) / this.size;
    return { adders, controls, difference, interval: [difference - spread, difference + spread] };
  }
}
