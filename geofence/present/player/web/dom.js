/** Building elements. Text always goes in as text, so no name is ever read as markup. */

const SVG = "http://www.w3.org/2000/svg";

function filled(element, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

/** @param {string} tag @param {Object} properties Attributes, and listeners named on…. */
export const html = (tag, properties = {}, ...children) =>
  filled(document.createElement(tag), properties, children);

/** Like `html`. */
export const svg = (tag, properties = {}, ...children) =>
  filled(document.createElementNS(SVG, tag), properties, children);

/** Leaves an element alone if it already says this. @param {Element} element */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {HTMLElement} element @param {number[]} pixel */
export function place(element, [x, y]) {
  element.style.translate = `${x.toFixed(1)}px ${y.toFixed(1)}px`;
}

/**
 * Keeps one child for each key, so that a child's entrance is animated only once.
 * @param {Element} parent
 * @returns {(items: {key: string, at: number[], make: () => HTMLElement}[]) => void}
 */
export function markers(parent) {
  let shown = new Map();
  return (items) => {
    const wanted = new Map();
    for (const { key, at, make } of items) {
      const element = wanted.get(key) ?? shown.get(key) ?? parent.appendChild(make());
      place(element, at);
      wanted.set(key, element);
    }
    shown.forEach((element, key) => wanted.has(key) || element.remove());
    shown = wanted;
  };
}
