/**
 * The scene that Python sends, and questions about it. Times are seconds since the trip began.
 *
 * @typedef {[number, number]} Position Longitude and latitude.
 * @typedef {{type: string, properties: Object, geometry: Object}} Fence A GeoJSON feature.
 * @typedef {{times: number[], path: Position[], fixTimes: number[], fixes: Position[],
 *   window: number[], scoredFrom: number, cutoff: number}} Journey
 * @typedef {{path: Position[], radii: number[][],
 *   branches: {weight: number, path: Position[]}[]}} Forecast One entry for each of `steps`.
 * @typedef {{first: number, steps: number[], forecasts: Forecast[]}} Outlines
 * @typedef {{time: number, fence: number, kind: "hit" | "false" | "miss", position: Position,
 *   value: string, total: string, counts: Object<string, number>}} Outcome
 * @typedef {{fix: number, until: number, steps: number[], p: number[],
 *   plan: ?{time: number, p: number, cancelled: boolean}}} Curve
 * @typedef {{curves: Curve[], spans: [number, number, string, string][], note: string}} Explanation
 * @typedef {{label: string, passive: boolean, threshold: ?number, needed: string, nothing: string,
 *   events: Outcome[], fences: Object<number, Explanation>}} Side
 * @typedef {{sides: Side[], visits: Object<number, number[][]>,
 *   opening: ?{fence: number, time: number}}} Story
 * @typedef {{mode: "page" | "presenter" | "export", subject: string, edit: ?string,
 *   headline: {tags: string[], title: string, caption: string, notices: string[]},
 *   journey: Journey, forecasts: Outlines[], fences: Fence[], story: Story,
 *   events: Outcome[], duration: number}} Scene
 */
import { near } from "./geo.js";
import { memo } from "./memo.js";
import { interpolate, lastUpTo } from "./series.js";

const ATTENTION_S = 60;

/** @returns {(sent: Object) => Scene} A reader that keeps the very same object for a same part. */
export function sceneReader() {
  const journeyOf = memo(JSON.parse);
  const outlinesOf = [];
  const fencesOf = memo((text, lon) => JSON.parse(text).features.map((f) => near(f, lon)));
  return (sent) => {
    const [journey, story] = [journeyOf(sent.journey), JSON.parse(sent.story)];
    return {
      ...sent,
      journey,
      story,
      forecasts: sent.forecasts.map((text, side) => (outlinesOf[side] ??= memo(JSON.parse))(text)),
      fences: fencesOf(sent.fences, journey.path[0][0]),
      events: story.sides.flatMap((side) => side.events).sort((a, b) => a.time - b.time),
      duration: journey.times.at(-1),
    };
  };
}

/** @param {Journey} journey @param {number} time @returns {Position} */
export const positionAt = (journey, time) => interpolate(journey.times, journey.path, time);

/** @param {Journey} journey @param {number} from @param {number} to @returns {Position[]} */
export const pathBetween = (journey, from, to) => [
  positionAt(journey, from),
  ...journey.path.filter((_, n) => from < journey.times[n] && journey.times[n] < to),
  positionAt(journey, to),
];

/**
 * The forecast in force, and the seconds since its fix.
 * @param {Scene} scene @param {number} side @param {number} time
 * @returns {{forecast: ?Forecast, steps: number[], fix: number, elapsed: number}}
 */
export function forecastAt({ journey, forecasts }, side, time) {
  const { first, steps, forecasts: all } = forecasts[side];
  const fix = lastUpTo(journey.fixTimes, time);
  return { forecast: all[fix - first], steps, fix, elapsed: time - journey.fixTimes[fix] };
}

/** @param {Explanation} explanation @param {number} time @returns {Curve | undefined} */
export const curveAt = ({ curves }, time) => curves.find((c) => c.fix <= time && time < c.until);

/** @param {Curve | undefined} curve @param {number} time */
export const chanceAt = (curve, time) =>
  curve ? interpolate(curve.steps, curve.p, Math.floor(time - curve.fix)) : 0;

/** The fence where something has just happened, or will next. @param {Scene} scene */
export function busiestFence({ events, story, fences }, time) {
  if (time === story.opening?.time) return story.opening.fence;
  const told = events.filter((event) => event.fence in story.visits);
  const last = told.findLast((event) => event.time <= time);
  const next = told.find((event) => event.time > time);
  const lingers = last && time - last.time < Math.min(ATTENTION_S, next ? next.time - time : 1e9);
  return (lingers ? last : (next ?? last))?.fence ?? (fences.length ? 0 : -1);
}

/**
 * The stretch of the trip that explains a fence's outcome: from the fix before the deciding one.
 * @param {Scene} scene @param {number} fence @returns {?{from: number, first: number, last: number}}
 */
export function momentOf({ journey, story }, fence) {
  const times = story.sides.flatMap((s) => s.events.find((e) => e.fence === fence)?.time ?? []);
  if (!times.length) return null;
  const first = Math.min(...times);
  const lead = journey.fixTimes[Math.max(0, lastUpTo(journey.fixTimes, first) - 1)];
  return { from: Math.max(0, Math.min(first - 60, Math.max(lead, first - 300))), first, last: Math.max(...times) };
}
