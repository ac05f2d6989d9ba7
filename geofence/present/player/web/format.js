/** The few numbers that only the browser knows, worded as geofence/wording.py does. */

/** @param {number} seconds */
export function clockText(seconds) {
  const whole = Math.floor(seconds);
  const two = (count) => String(count % 60).padStart(2, "0");
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60)];
  return hours ? `${hours}:${two(minutes)}:${two(whole)}` : `${minutes}:${two(whole)}`;
}

/** @param {number} share */
export const percentText = (share) =>
  `${(100 * share).toFixed(share >= 0.0005 && share < 0.01 ? 1 : 0)}%`;

/** @param {number} metres */
export const distanceText = (metres) =>
  metres < 1000 ? `${Math.round(metres)} m` : `${Number((metres / 1000).toPrecision(3))} km`;
