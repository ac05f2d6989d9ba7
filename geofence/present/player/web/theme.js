/**
 * Follows the page's theme, and hands the stylesheet's colours to deck.gl.
 * @typedef {(name: string, opacity?: number) => number[]} Paint
 */

/** Light text means a dark page. @param {HTMLElement} host */
export function isDark(host) {
  const [red, green, blue] = getComputedStyle(host).color.match(/[\d.]+/g) ?? [];
  return Number(red) + Number(green) + Number(blue) > 384;
}

/** @param {string} colour @param {string} name */
function channels(colour, name) {
  const pairs = colour.match(/\w\w/g);
  if (!pairs) throw new Error(`The stylesheet has no colour --${name}.`);
  return pairs.map((pair) => parseInt(pair, 16));
}

/** @param {HTMLElement} root Its custom properties are colours of the form #rrggbb. @returns {Paint} */
export function palette(root) {
  const style = getComputedStyle(root);
  /** @type {Record<string, number[]>} */
  const known = {};
  return (name, opacity = 1) => {
    known[name] ??= channels(style.getPropertyValue(`--${name}`), name);
    return [...known[name], Math.round(255 * opacity)];
  };
}
