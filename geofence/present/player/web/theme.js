/**
 * Follows the page's theme, and hands the stylesheet's colours to deck.gl.
 * @typedef {(name: string, opacity?: number) => number[]} Paint
 */

/** Light text means a dark page. @param {HTMLElement} host */
export function isDark(host) {
  const [red, green, blue] = getComputedStyle(host).color.match(/[\d.]+/g) ?? [];
  return Number(red) + Number(green) + Number(blue) > 384;
}

/** @param {HTMLElement} root Its custom properties are colours of the form #rrggbb. @returns {Paint} */
export function palette(root) {
  const style = getComputedStyle(root);
  const known = {};
  return (name, opacity = 1) => {
    known[name] ??= style.getPropertyValue(`--${name}`).match(/\w\w/g).map((h) => parseInt(h, 16));
    return [...known[name], Math.round(255 * opacity)];
  };
}
