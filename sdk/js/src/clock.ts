// JavaScript has no clock that runs during sleep, so it cannot tell a long wait from a clock that was set.
// Only times that cannot be right are corrected.

const MINUTE_MS = 60_000;
const YEAR_MS = 31_536_000_000;
/** 2026-01-01. No SDK is older. */
const EARLIEST = 1_767_225_600_000;
/** The server would take a much smaller number for seconds. */
const LEAST_SENT_AT = 1e12;

/**
 * What to send for events recorded at these times, oldest first. One that cannot be right goes just before
 * the next event, and takes along those that the same wrong clock dated.
 */
export function timesToSend(recorded: number[], now: number): { sentAt: number; times: number[] } {
  const canBeRight = (at: number): boolean =>
    at <= now + MINUTE_MS && at >= Math.min(EARLIEST, now - YEAR_MS);
  const sentAt = Math.max(now, LEAST_SENT_AT);
  let next = now;
  let shift = 0;
  const times = [...recorded].reverse().map((at) => {
    if (canBeRight(at)) shift = 0;
    else if (!canBeRight(at + shift) || at + shift > next) shift = next - 1 - at;
    next = at + shift;
    return next + sentAt - now;
  });
  return { sentAt, times: times.reverse() };
}
