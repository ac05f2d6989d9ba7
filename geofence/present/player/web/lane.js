/** One method's lane of the chart. */
import { html, svg } from "./dom.js";
import { icon, OUTCOMES } from "./icons.js";
import { chanceAt, curveAt } from "./scene.js";
import { clamp, interpolate, last, lastUpTo } from "./series.js";

/** @import { Child } from "./dom.js" */
/** @import { Curve, Outcome, Scene, Side } from "./types.js" */

/**
 * @typedef {{from: number, to: number, left: number, right: number, x: (time: number) => number}} Axis
 * @typedef {{scene: Scene, side: Side, fence: number, axis: Axis, y: (p: number) => number}} Lane
 */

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
  const live = stretch(lane, curve, curve.fix, end);
  const floor = `V${y(0)}H${axis.x(Math.max(curve.fix, axis.from))}z`;
  const { plan } = curve;
  return [
    live && svg("path", { class: "area", d: live + floor }),
    live && svg("path", { class: "curve", d: live }),
    !side.passive && svg("path", { class: "curve cancelled", d: stretch(lane, curve, end, cutoff) }),
    plan?.cancelled && plan.time > axis.from && plan.time < axis.to && diamond("plan cancelled", axis.x(plan.time), y(plan.p)),
  ];
}

/** @param {Lane} lane @param {Outcome} event */
function outcomeMark({ axis, y, side, fence }, { kind, time }) {
  const plan = side.fences[fence]?.curves.find((curve) => curve.plan?.time === time)?.plan;
  const [cx, cy] = [axis.x(time), kind === "miss" ? y(0.5) : clamp(y(plan?.p ?? 0.5), y(1) + 7, y(0) - 7)];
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
  const { curves = [] } = side.fences[fence] ?? {};
  const about = scene.fences[fence]?.properties;
  const what = about ? ` · chance of ${about.trigger === "exit" ? "having left" : "being inside"} ${about.name}` : "";
  const { threshold } = side;
  const hasThreshold = threshold !== null;
  return svg(
    "g",
    { class: `lane${side.passive ? " passive" : ""}` },
    band("plot", lane, axis.from, axis.to),
    (scene.story.visits[fence] ?? []).filter((stay) => isShown(...stay)).map((stay) => band("visit", lane, ...stay, 2)),
    caption("title", axis, y(1) - 19, 18, html("b", {}, side.label), what),
    !(hasThreshold && threshold > 0.75) && text("tick end", axis.left - 5, y(1) + 9, "100%"),
    hasThreshold && rule("threshold", axis.left, y(threshold), axis.right, y(threshold)),
    hasThreshold && text("tick end needed", axis.left - 5, y(threshold) + 4, side.needed),
    curves.filter((c) => isShown(c.fix, c.fix + scene.journey.cutoff)).flatMap((curve) => curveMarks(lane, curve)),
    scene.journey.fixTimes.filter((t) => isShown(t)).map((t) => svg("circle", { class: "fix", cx: axis.x(t), cy: y(0), r: 3.5 })),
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
  const { scene, side, fence, axis, y } = lane;
  const { fixTimes, cutoff } = scene.journey;
  const curve = curveAt(side.fences[fence], time);
  const plan = curve?.plan && curve.plan.time > time && curve.plan.time < axis.to && curve.plan;
  const endTime = fixTimes[lastUpTo(fixTimes, time)] + cutoff;
  const [end, ends] = [axis.x(endTime), !side.passive && axis.from < endTime && endTime < axis.to];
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
