// When a day is unusual. Each rule wants a change that is large, beyond chance, and made of enough events.

export const ALERT_TYPES = [
  'taps_fell',
  'removals_jumped',
  'rejected_taps_surged',
  'version_gets_fewer_taps',
  'label_flooded',
] as const;

export type AlertType = (typeof ALERT_TYPES)[number];

export const WEEKS_BEFORE = 4;

const MIN_EXPECTED_TAPS = 100;
const MIN_SURGE = 30;
const STANDARD_ERRORS = 4;
/** Events come in bursts from a few devices, so counts vary more than independent ones would. */
const CLUMPING = 3;

/** Events, and the installed devices (or device-days) that they came from. */
export interface Sample {
  events: number;
  devices: number;
}

export interface Departure {
  expected: number;
}

function compare(now: Sample, before: Sample[]): Departure & { errors: number } {
  const [events, devices] = [
    before.reduce((sum, each) => sum + each.events, 0),
    before.reduce((sum, each) => sum + each.devices, 0),
  ];
  const expected = (now.devices * events) / devices;
  const variance = CLUMPING * Math.max(expected, 1) * (1 + now.devices / devices);
  return { expected, errors: (now.events - expected) / Math.sqrt(variance) };
}

const rateOf = ({ events, devices }: Sample): number => events / devices;

/** To under 60% of what was expected, and below every earlier sample. */
export function fall(now: Sample, before: Sample[]): Departure | undefined {
  const { expected, errors } = compare(now, before);
  const fell = expected >= MIN_EXPECTED_TAPS && now.events < 0.6 * expected && errors <= -STANDARD_ERRORS;
  return fell && before.every((each) => rateOf(now) < rateOf(each)) ? { expected } : undefined;
}

/** To over twice what was expected, and above every earlier sample. */
export function surge(now: Sample, before: Sample[]): Departure | undefined {
  const { expected, errors } = compare(now, before);
  const surged = now.events >= MIN_SURGE && now.events > 2 * expected && errors >= STANDARD_ERRORS;
  return surged && before.every((each) => rateOf(now) > rateOf(each)) ? { expected } : undefined;
}
