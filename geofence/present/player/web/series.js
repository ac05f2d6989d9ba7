/** Values at sorted times. */

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The index of the last of `times` that is not after `time`, or −1. @param {number[]} times */
export function lastUpTo(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/**
 * Straight between the values, and level beyond the last.
 * @template {number | number[]} T @param {number[]} times @param {T[]} values @returns {T}
 */
export function interpolate(times, values, time) {
  const index = clamp(lastUpTo(times, time), 0, values.length - 1);
  const [from, to] = [values[index], values[index + 1]];
  if (to === undefined) return from;
  const share = Math.max(0, time - times[index]) / (times[index + 1] - times[index]);
  const mix = (a, b) => a + (b - a) * share;
  return Array.isArray(from) ? from.map((value, axis) => mix(value, to[axis])) : mix(from, to);
}
