/** The markers on a map. They are elements, not layers, so that text is crisp and stays text. */
import { html } from "./dom.js";
import { distanceText } from "./format.js";
import { boxOf, isCircle } from "./geo.js";
import { badge, OUTCOMES } from "./icons.js";
import { handlesOf } from "./reshaping.js";
import { BANDS, bandAt, curveAt, forecastAt } from "./scene.js";
import { clamp, interpolate } from "./series.js";

/** @import { Camera } from "./camera.js" */
/** @import { Marker } from "./dom.js" */
/** @import { Editor } from "./editor.js" */
/** @import { Box } from "./geo.js" */
/** @import { Pen } from "./pen.js" */
/** @import { State } from "./player.js" */
/** @import { Fence, Outcome } from "./types.js" */

const MOST = { names: 16, pins: 60, asks: 12 };
const FRESH_S = 60; // After this, only the explained fence's outcome keeps its word.
const VISIT_S = 600; // Where every visit counts, that one loses it after this.
const TRIGGER_NOTES = { entry: "", exit: " (on exit)", dwell: " (on a stay)" };
const LABEL_PX = { letter: 6, line: 17 };
const LABEL_TOP_PX = 76; // Clear of the method's name and score.

/**
 * A marker of this class and text. Those with the same `identity` are the same element.
 * @param {string} kind @param {number[]} at @param {string} text @param {number | ""} identity @returns {Marker}
 */
const mark = (kind, at, text = "", identity = "") => ({
  key: `${kind}|${text}|${identity}`,
  at,
  make: () => html("div", { class: kind }, text && html("span", {}, text)),
});

/**
 * The names of the fences in view, or only the focused one's if they are many. None covers another.
 * @param {State} state @param {Camera} camera
 */
export function fenceMarks({ scene, editor, focus, time }, camera) {
  const { width, height } = camera.size;
  /** @param {Fence} fence @param {number} index */
  const named = (fence, index) => {
    const shown = (index === editor.selected && editor.preview) || fence;
    const [[left, bottom], [right, top]] = boxOf(shown).map(camera.toPixel);
    const at = [(Math.max(left, 0) + Math.min(right, width)) / 2, clamp(LABEL_TOP_PX, top, bottom)];
    const band = bandAt(scene.story, scene.fences.indexOf(fence), time);
    const note = band && band !== "stay" ? ` · ${BANDS[band].toLowerCase()}` : TRIGGER_NOTES[shown.properties.trigger];
    const [kind, text] = [`label${index === focus ? " focused" : ""}${band === "closed" ? " shut" : ""}`, shown.properties.name + note];
    return { ...mark(kind, at, text, index), reachPx: (LABEL_PX.letter * text.length) / 2 };
  };
  const [low, high] = [camera.toPosition([0, height]), camera.toPosition([width, 0])];
  /** @param {Box} box */
  const isInView = ([from, to]) => [0, 1].every((axis) => from[axis] < high[axis] && to[axis] > low[axis]);
  const visible = [...editor.fences.keys()].filter((index) => isInView(boxOf(editor.fences[index])));
  const others = visible.length <= MOST.names ? visible.filter((index) => index !== focus) : [];
  /** @type {ReturnType<typeof named>[]} */
  const labels = [];
  for (const index of visible.includes(focus) ? [focus, ...others] : others) {
    const label = named(editor.fences[index], index);
    const [x, y] = label.at;
    if (labels.every(({ at, reachPx }) => Math.abs(at[0] - x) > reachPx + label.reachPx || Math.abs(at[1] - y) > LABEL_PX.line)) labels.push(label);
  }
  return labels;
}

/**
 * The outcomes so far, the latest fix's arrival, and where an act is planned.
 * @param {State} state @param {Camera} camera @param {number} side @param {Outcome[]} past
 */
export function methodMarks({ scene, time, told }, camera, side, past) {
  const ofFocus = past.findLast((event) => event.fence === told && (!scene.story.byVisit || time - event.time <= VISIT_S));
  /** @type {Marker[]} */
  const marks = past.slice(-MOST.pins).map((event, index, shown) => {
    const isWorded = event === ofFocus || (index === shown.length - 1 && scene.timeline.between(event.time, time) < FRESH_S);
    const kind = `pin ${event.kind}${isWorded ? "" : " old"}`;
    const flag = () => html("span", { class: "flag" }, badge(event.kind), html("b", {}, OUTCOMES[event.kind]));
    return {
      key: `${kind}|${event.fence}|${event.time}`,
      at: camera.toPixel(event.position),
      make: () => html("div", { class: kind, "data-time": event.time }, flag()),
    };
  });
  const { forecast, steps, fix } = forecastAt(scene, side, time);
  if (fix >= 0 && !scene.timeline.skipAt(time)) marks.push(mark("arrival", camera.toPixel(scene.forecasts[side].fixes[fix]), "", fix));
  const curve = curveAt(scene.story.sides[side].fences[told], time);
  if (forecast && curve?.plan && curve.plan.time > time) {
    marks.push(mark("planned", camera.toPixel(interpolate(steps, forecast.path, curve.plan.time - curve.fix))));
  }
  return marks;
}

/** The latest fixes that came because they were asked for. @param {State} state @param {Camera} camera @param {number} side @returns {Marker[]} */
export const askedMarks = ({ scene, time }, camera, side) =>
  scene.story.sides[side].asks
    .filter(({ came }) => came <= time)
    .slice(-MOST.asks)
    .map(({ came, position, why }) => ({
      key: `asked|${came}|${why}`,
      at: camera.toPixel(position),
      make: () => html("div", { class: "asked" }, html("span", { title: why })),
    }));

/**
 * Handles, the corners drawn so far, and a circle's radius.
 * @param {Editor} editor @param {Pen} pen @param {Camera} camera
 */
export function editMarks(editor, pen, camera) {
  const fence = editor.preview ?? editor.selectedFence;
  const handles = fence && !pen.tool ? handlesOf(fence, camera) : [];
  const marks = [
    ...handles.map(({ kind, at }, index) => mark(`handle ${kind}`, at, "", index)),
    ...pen.corners.map((corner, index) => mark("handle corner", camera.toPixel(corner), "", index)),
  ];
  if (fence && isCircle(fence)) {
    const rim = camera.toPixel([boxOf(fence)[1][0], fence.geometry.coordinates[1]]);
    marks.push(mark("radius", rim, `radius ${distanceText(fence.properties.radius_m)}`));
  }
  return marks;
}
