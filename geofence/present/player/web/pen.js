/** Drawing a new polygon, rectangle or circle. */
import { distanceM } from "./geo.js";

/** @import { Camera } from "./camera.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Fence, Position } from "./types.js" */

/** @typedef {"polygon" | "rectangle" | "circle"} Tool */

export const GRAB_PX = matchMedia("(pointer: coarse)").matches ? 18 : 9;
const HINTS = {
  polygon: "Click each corner. Click the first one again, or press Enter, to finish.",
  rectangle: "Drag from one corner to the opposite one.",
  circle: "Drag outwards from the centre.",
};

/** @param {number[]} a @param {number[]} b Both in pixels. */
export const isAt = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) <= GRAB_PX;

/** To about 10 cm, which keeps links short. @param {Position} position @returns {Position} */
export const tidy = ([lon, lat]) => [Number(lon.toFixed(6)), Number(lat.toFixed(6))];

/** @param {Position} centre @param {Position} rim */
export const radiusTo = (centre, rim) => Math.max(1, Math.round(distanceM(centre, rim)));

/** @param {Position} a @param {Position} b Opposite corners. @returns {Position[]} */
export const rectangleRing = (a, b) => [a, [b[0], a[1]], b, [a[0], b[1]], a];

/** @param {Fence["geometry"]} geometry @param {{radius_m?: number}} properties @returns {Fence} */
const feature = (geometry, properties = {}) => ({
  type: "Feature",
  properties: { name: "", trigger: "entry", ...properties },
  geometry,
});

/** @type {Record<Tool, (corners: Position[]) => Fence>} */
const SHAPES = {
  polygon: (corners) => feature({ type: "Polygon", coordinates: [[...corners, corners[0]]] }),
  rectangle: ([a, b]) => feature({ type: "Polygon", coordinates: [rectangleRing(a, b)] }),
  circle: ([centre, rim]) => feature({ type: "Point", coordinates: centre }, { radius_m: radiusTo(centre, rim) }),
};

export class Pen {
  /** @type {?Tool} */
  tool = null;
  /** @type {Position[]} */
  corners = [];

  /** @param {Editor} editor @param {Camera} camera */
  constructor(editor, camera) {
    this.editor = editor;
    this.camera = camera;
  }

  get hint() {
    return this.tool ? HINTS[this.tool] : "";
  }

  /** Picks a tool up, or puts it down if it is in hand. @param {?Tool} tool */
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
    if (this.tool && this.corners.length) this.editor.show(SHAPES[this.tool]([...this.corners, this.#at(pixel)]));
  }

  /** A rectangle or circle ends with a drag or with a second click. @param {number[]} pixel */
  release(pixel) {
    /** @param {Position | undefined} corner */
    const isOn = (corner) => corner && isAt(this.camera.toPixel(corner), pixel);
    if (isOn(this.corners[0]) || isOn(this.corners.at(-1))) return this.finish();
    this.#add(pixel);
    if (this.tool !== "polygon") this.finish();
  }

  finish() {
    if (!this.tool || this.corners.length < (this.tool === "polygon" ? 3 : 2)) return;
    const fence = SHAPES[this.tool](this.corners);
    this.take(null);
    this.editor.add(fence);
  }

  /** Takes back the latest corner. */
  retract() {
    this.corners.pop();
    this.editor.show(this.corners.length > 1 ? SHAPES.polygon(this.corners) : null);
  }

  /** @param {number[]} pixel */
  #at(pixel) {
    return tidy(this.camera.toPosition(pixel));
  }

  /** @param {number[]} pixel */
  #add(pixel) {
    this.corners.push(this.#at(pixel));
    this.hover(pixel);
  }
}
