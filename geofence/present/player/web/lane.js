/** One method's lane of the chart. */
import { html, svg } from "./dom.js";
import { icon, OUTCOMES } from "./icons.js";
import { BANDS, chanceAt, curveAt, isAct } from "./scene.js";
import { clamp, interpolate, last, lastUpTo } from "./series.js";

/** @import { Child } from "./dom.js" */
/** @import { Curve, Outcome, Scene, Side } from "./types.js" */

/**
 * @typedef {{from: number, to: number, left: number, right: number, x: (time: number) => number}} Axis
 * @typedef {{scene: Scene, side: Side, fixTimes: number[], fence: number, axis: Axis, y: (p: number) => number}} Lane
 */

const FIXES_APART_PX = 5;
const LETTER_PX = 6.5;

/** @param {string} kind @param {number} x @param {number} y @param {...Child} words */
const text = (kind, x, y, ...words) => svg("text", { class: kind, x, y }, words);
/** @param {string} kind @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
const rule = (kind, x1, y1, x2, y2) => svg("line", { class: kind, x1, y1, x2, y2 });
/** @param {string} kind @param {number} x @param {number} y */
const diamond = (kind, x, y) => svg("path", { class: kind, d: `M${x} ${y - 5.5}l5.5 5.5-5.5 5.5-5.5-5.5z` });

/**
 * Words across the lane that wrap or end in an ellipsis, which SVG's own text cannot.
 * @param {string} kind @param {Axis} axis @param {number} y @param {number} height @param {...Child} words
 */
const caption = (kind, { left, right }, y, height, ...words) =>
  svg("foreignObject", { x: left, y, width: right - left, height }, html("div", { class: kind }, words));

/**
 * A stretch of time, as tall as the lane.
 * @param {string} kind @param {Lane} lane @param {number} start @param {number} end
 */
function band(kind, { axis, y }, start, end, least = 0) {
  const [x0, x1] = [start, end].map((time) => axis.x(clamp(time, axis.from, axis.to)));
  return svg("rect", { class: kind, x: x0, width: Math.max(x1 - x0, least), y: y(1), height: y(0) - y(1) });
}

/**
 * A band with its word, if that fits.
 * @param {string} kind @param {Lane} lane @param {number} start @param {number} end @param {string} word @param {number} p
 */
function namedBand(kind, lane, start, end, word, p) {
  const shape = band(kind, lane, start, end, 1);
  const [x, width] = ["x", "width"].map((name) => Number(shape.getAttribute(name)));
  return [shape, width > LETTER_PX * word.length && text("word middle", x + width / 2, lane.y(p) + 4, word)];
}

/** A stay's fixes would run together, so only some are drawn. @param {Lane} lane */
function fixMarks({ scene, fixTimes, axis, y }) {
  /** @type {number[]} */
  const xs = [];
  for (const x of fixTimes.filter((time) => axis.from <= time && time <= axis.to).map(axis.x)) {
    if (!scene.timeline.isDay || !xs.length || x - last(xs) >= FIXES_APART_PX) xs.push(x);
  }
  return xs.map((cx) => svg("circle", { class: "fix", cx, cy: y(0), r: scene.timeline.isDay ? 2.5 : 3.5 }));
}

/** Each says why, when pointed at. @param {Lane} lane */
const askedMarks = ({ side, axis, y }) =>
  side.asks
    .filter(({ came }) => axis.from <= came && came <= axis.to)
    .map(({ came, why }) => svg("path", { class: "asked", d: `M${axis.x(came)} ${y(0) - 6}l5.5 10.5h-11z` }, svg("title", {}, why)));

/**
 * The part of a curve between two times, as a path, or nothing.
 * @param {Lane} lane @param {Curve} curve @param {number} start @param {number} end
 */
function stretch({ axis, y }, { fix, steps, p }, start, end) {
  const [from, to] = [Math.max(start, axis.from) - fix, Math.min(end, axis.to) - fix];
  if (from >= to) return "";
  const moments = [from, ...steps.filter((step) => from < step && step < to), to];
  const points = moments.map((step) => `${axis.x(fix + step).toFixed(1)} ${y(interpolate(steps, p, step)).toFixed(1)}`);
  return `M${points.join("L")}`;
}

/** @param {Lane} lane @param {Curve} curve */
function curveMarks(lane, curve) {
  const { axis, y, side } = lane;
  const cutoff = curve.fix + last(curve.steps);
  const end = Math.min(curve.until, cutoff);
  const start = curve.fix + curve.steps[0];
  const live = stretch(lane, curve, start, end);
  const floor = `V${y(0)}H${axis.x(Math.max(start, axis.from))}z`;
  const { plan } = curve;
  return [
    live && svg("path", { class: "area", d: live + floor }),
    live && svg("path", { class: "curve", d: live }),
    !side.passive && end < cutoff && svg("path", { class: "curve cancelled", d: stretch(lane, curve, Math.max(start, end), cutoff) }),
    plan?.cancelled && plan.time > axis.from && plan.time < axis.to && diamond("plan cancelled", axis.x(plan.time), y(plan.p)),
  ];
}

/** @param {Lane} lane @param {Outcome} event */
function outcomeMark({ axis, y, side, fence }, event) {
  const { kind, time } = event;
  const plan = side.fences[fence]?.curves.find((curve) => curve.plan?.time === time)?.plan;
  const [cx, cy] = [axis.x(time), isAct(event) ? clamp(y(plan?.p ?? 0.5), y(1) + 7, y(0) - 7) : y(0.5)];
  return svg(
    "g",
    { class: `outcome ${kind}`, "data-time": time },
    svg("title", {}, OUTCOMES[kind]),
    svg("circle", { cx, cy, r: 9 }),
    icon(kind, { x: cx - 8, y: cy - 8, width: 16, height: 16 }),
  );
}

/** All that does not move with the clock. @param {Lane} lane */
export function laneStatic(lane) {
  const { scene, side, fence, axis, y } = lane;
  /** @param {number} start */
  const isShown = (start, end = start) => end >= axis.from && start <= axis.to;
  const explanation = side.fences[fence];
  const what = explanation ? ` · chance of ${explanation.chance}` : "";
  const { threshold, needed } = explanation ?? side;
  const [curves, bands] = [explanation?.curves ?? [], scene.story.bands[fence] ?? []];
  const hasThreshold = threshold !== null;
  return svg(
    "g",
    { class: `lane${side.passive ? " passive" : ""}` },
    band("plot", lane, axis.from, axis.to),
    (scene.story.visits[fence] ?? []).filter((stay) => isShown(...stay)).map((stay) => band("visit", lane, ...stay, 2)),
    bands.filter(([start, end]) => isShown(start, end)).flatMap(([start, end, kind]) => namedBand(`band ${kind}`, lane, start, end, BANDS[kind], kind === "closed" ? 0.82 : 0.45)),
    scene.timeline.pace.skips
      .filter(({ start, end }) => isShown(start, end))
      .flatMap(({ start, end, unknown, length }) => namedBand("skipped", lane, start, end, unknown ? "?" : length, 0.45)),
    caption("title", axis, y(1) - 19, 18, html("b", {}, side.label), what),
    !(hasThreshold && threshold > 0.75) && text("tick end", axis.left - 5, y(1) + 9, "100%"),
    hasThreshold && rule("threshold", axis.left, y(threshold), axis.right, y(threshold)),
    hasThreshold && text("tick end needed", axis.left - 5, y(threshold) + 4, needed),
    curves.filter((c) => isShown(c.fix, c.fix + last(c.steps))).flatMap((curve) => curveMarks(lane, curve)),
    fixMarks(lane),
    askedMarks(lane),
  );
}

/** @param {Lane} lane @param {(time: number) => boolean} isWanted */
const outcomeMarks = (lane, isWanted) =>
  lane.side.events
    .filter(({ fence, time }) => fence === lane.fence && lane.axis.from <= time && time <= lane.axis.to)
    .filter(({ time }) => isWanted(time))
    .map((event) => outcomeMark(lane, event));

/** What lies over the playhead: the outcomes so far, and any note. @param {Lane} lane @param {number} time */
export function laneFront(lane, time) {
  const { side, fence, axis, y } = lane;
  const note = side.fences[fence]?.note;
  return svg("g", {}, outcomeMarks(lane, (at) => at <= time), note && caption("note", axis, y(1), y(0) - y(1), html("span", {}, note)));
}

/** The veil over the future, and the present forecast's cutoff and plan. @param {Lane} lane @param {number} time */
export function laneNow(lane, time) {
  const { scene, side, fixTimes, fence, axis, y } = lane;
  const curve = curveAt(side.fences[fence], time);
  const plan = curve?.plan && curve.plan.time > time && curve.plan.time < axis.to && curve.plan;
  const endTime = fixTimes[lastUpTo(fixTimes, time)] + scene.journey.cutoff;
  const [end, ends] = [axis.x(endTime), !side.passive && !scene.timeline.isDay && axis.from < endTime && endTime < axis.to];
  return svg(
    "g",
    { class: `lane${side.passive ? " passive" : ""}` },
    outcomeMarks(lane, (at) => at > time),
    band("veil", lane, time, axis.to),
    ends && rule("cutoff", end, y(1), end, y(0)),
    ends && (end > axis.right - 60 ? text("tag end", end - 4, y(1) + 11, "cutoff t*") : text("tag", end + 4, y(1) + 11, "cutoff t*")),
    plan && diamond("plan", axis.x(plan.time), y(plan.p)),
    curve && time <= endTime && svg("circle", { class: "now", cx: axis.x(time), cy: y(chanceAt(curve, time)), r: 3 }),
  );
}
