/** The few numbers that only the browser knows, worded as Python does. None of them is negative. */

/**
 * Python rounds a float's exact value, and halves to even. `toFixed` rounds halves up, and Intl
 * takes 0.15 for a half unless it is given all the digits.
 * @param {Intl.NumberFormatOptions} precision @returns {(value: number) => string}
 */
function rounding(precision) {
  const { format } = new Intl.NumberFormat("en-US", { ...precision, roundingMode: "halfEven" });
  return (value) => format(/** @type {`${number}`} */ (value.toFixed(100)));
}

const TO_DECIMALS = [0, 1, 2].map((n) => rounding({ minimumFractionDigits: n, maximumFractionDigits: n }));
const toThreeFigures = rounding({ maximumSignificantDigits: 3 });

/** @param {number} seconds */
export function clockText(seconds) {
  const whole = Math.floor(seconds);
  const two = (/** @type {number} */ count) => String(count % 60).padStart(2, "0");
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60)];
  return hours ? `${hours}:${two(minutes)}:${two(whole)}` : `${minutes}:${two(whole)}`;
}

/** Only nothing reads 0% and only all 100%. @param {number} share */
export function percentText(share) {
  if (share > 0 && share < 0.0001) return "<0.01%";
  if (share > 0.9999 && share < 1) return ">99.99%";
  const gap = Math.min(share, 1 - share);
  const decimals = gap <= 0 || gap >= 0.01 ? 0 : gap < 0.001 ? 2 : 1;
  return `${TO_DECIMALS[decimals](100 * share)}%`;
}

/** @param {number} metres */
export const distanceText = (metres) =>
  metres < 999.5 ? `${toThreeFigures(metres)} m` : `${toThreeFigures(metres / 1000)} km`;
