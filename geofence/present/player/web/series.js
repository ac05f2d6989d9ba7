/** Lists, and values at sorted times. */

/** Of a list that is never empty. @template T @param {T[]} list */
export const last = (list) => list[list.length - 1];

/**
 * `Boolean`, as a filter that the type checker can follow.
 * @template T @param {T} value @returns {value is Exclude<T, false | null | undefined | "">}
 */
export const isPresent = (value) => Boolean(value);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The index of the last of `times` that is not after `time`, or −1. @param {number[]} times @param {number} time */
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
 * @template {number | number[]} T
 * @param {number[]} times @param {T[]} values @param {number} time @returns {T}
 */
export function interpolate(times, values, time) {
  const index = clamp(lastUpTo(times, time), 0, values.length - 1);
  const from = values[index];
  const to = values[index + 1];
  if (to === undefined) return from;
  const share = Math.max(0, time - times[index]) / (times[index + 1] - times[index]);
  /** @param {number} a @param {number} b */
  const mix = (a, b) => a + (b - a) * share;
  const areLists = Array.isArray(from) && Array.isArray(to);
  const mixed = areLists ? from.map((value, axis) => mix(value, to[axis])) : mix(Number(from), Number(to));
  return /** @type {T} */ (mixed);
}
