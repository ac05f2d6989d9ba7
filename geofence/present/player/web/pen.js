/**
 * Drawing a new polygon, rectangle or circle.
 * @typedef {import("./scene.js").Position} Position
 */
import { distanceM } from "./geo.js";

export const GRAB_PX = 9;
const HINTS = {
  polygon: "Click each corner. Click the first one again, or press Enter, to finish.",
  rectangle: "Drag from one corner to the opposite one.",
  circle: "Drag outwards from the centre.",
};

/** @param {number[]} a @param {number[]} b Both in pixels. */
export const isAt = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) <= GRAB_PX;

/** To about 10 cm, which keeps links short. @param {Position} position @returns {Position} */
export const tidy = (position) => position.map((degrees) => Number(degrees.toFixed(6)));

/** @param {Position} centre @param {Position} rim */
export const radiusTo = (centre, rim) => Math.max(1, Math.round(distanceM(centre, rim)));

/** @param {Position} a @param {Position} b Opposite corners. */
export const rectangleRing = (a, b) => [a, [b[0], a[1]], b, [a[0], b[1]], a];

const feature = (type, coordinates, properties = {}) => ({
  type: "Feature",
  properties: { name: "", trigger: "entry", ...properties },
  geometry: { type, coordinates },
});

const SHAPES = {
  polygon: (corners) => feature("Polygon", [[...corners, corners[0]]]),
  rectangle: ([a, b]) => feature("Polygon", [rectangleRing(a, b)]),
  circle: ([centre, rim]) => feature("Point", centre, { radius_m: radiusTo(centre, rim) }),
};

export class Pen {
  /** @type {?keyof SHAPES} */
  tool = null;
  /** @type {Position[]} */
  corners = [];

  /** @param {import("./editor.js").Editor} editor @param {import("./camera.js").Camera} camera */
  constructor(editor, camera) {
    Object.assign(this, { editor, camera });
  }

  get hint() {
    return HINTS[this.tool] ?? "";
  }

  /** Picks a tool up, or puts it down if it is in hand. @param {?keyof SHAPES} tool */
  take(tool) {
    this.tool = tool === this.tool || !this.editor.enabled ? null : tool;
    this.corners = [];
    this.editor.select(tool ? -1 : this.editor.selected);
  }

  /** @param {number[]} pixel */
  press(pixel) {
    if (this.tool !== "polygon" && !this.corners.length) this.#add(pixel);
  }

  /** @param {number[]} pixel */
  hover(pixel) {
    if (this.corners.length) this.editor.show(SHAPES[this.tool]([...this.corners, this.#at(pixel)]));
  }

  /** A rectangle or circle ends with a drag or with a second click. @param {number[]} pixel */
  release(pixel) {
    const isOn = (corner) => corner && isAt(this.camera.toPixel(corner), pixel);
    if (isOn(this.corners[0]) || isOn(this.corners.at(-1))) return this.finish();
    this.#add(pixel);
    if (this.tool !== "polygon") this.finish();
  }

  finish() {
    if (this.corners.length < (this.tool === "polygon" ? 3 : 2)) return;
    const fence = SHAPES[this.tool](this.corners);
    this.take(null);
    this.editor.add(fence);
  }

  /** Takes back the latest corner. */
  retract() {
    this.corners.pop();
    this.editor.show(this.corners.length > 1 ? SHAPES.polygon(this.corners) : null);
  }

  #at(pixel) {
    return tidy(this.camera.toPosition(pixel));
  }

  #add(pixel) {
    this.corners.push(this.#at(pixel));
    this.hover(pixel);
  }
}
