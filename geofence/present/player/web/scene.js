/** Reading the scene that Python sends, and questions about it. */
import { near } from "./geo.js";
import { memo } from "./memo.js";
import { interpolate, last, lastUpTo } from "./series.js";

/** @import { Curve, Explanation, Fence, FenceCollection, Forecast, Journey } from "./types.js" */
/** @import { Outlines, Position, Scene, SentScene, Story } from "./types.js" */

const ATTENTION_S = 60;

/** @returns {(sent: SentScene) => Scene} A reader that keeps the very same object for a same part. */
export function sceneReader() {
  /** @type {(text: string) => Journey} */
  const journeyOf = memo(JSON.parse);
  /** @type {((text: string) => Outlines)[]} */
  const outlinesOf = [];
  /** @type {(text: string, lon: number) => Fence[]} */
  const fencesOf = memo((text, lon) => {
    /** @type {FenceCollection} */
    const { features } = JSON.parse(text);
    return features.map((fence) => near(fence, lon));
  });
  return (sent) => {
    const journey = journeyOf(sent.journey);
    /** @type {Story} */
    const story = JSON.parse(sent.story);
    return {
      ...sent,
      journey,
      story,
      forecasts: sent.forecasts.map((text, side) => {
        outlinesOf[side] ??= memo(JSON.parse);
        return outlinesOf[side](text);
      }),
      fences: fencesOf(sent.fences, journey.path[0][0]),
      events: story.sides.flatMap((side) => side.events).sort((a, b) => a.time - b.time),
      duration: last(journey.times),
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
 * @returns {{forecast: Forecast | undefined, steps: number[], fix: number, elapsed: number}}
 */
export function forecastAt({ journey, forecasts }, side, time) {
  const { first, steps, forecasts: all } = forecasts[side];
  const fix = lastUpTo(journey.fixTimes, time);
  return { forecast: all[fix - first], steps, fix, elapsed: time - journey.fixTimes[fix] };
}

/** @param {Explanation | undefined} explanation @param {number} time */
export const curveAt = (explanation, time) => explanation?.curves.find((c) => c.fix <= time && time < c.until);

/** @param {Curve | undefined} curve @param {number} time */
export const chanceAt = (curve, time) =>
  curve ? interpolate(curve.steps, curve.p, Math.floor(time - curve.fix)) : 0;

/** The fence where something has just happened, or will next. @param {Scene} scene @param {number} time */
export function busiestFence({ events, story, fences }, time) {
  if (time === story.opening?.time) return story.opening.fence;
  const told = events.filter((event) => event.fence in story.visits);
  const latest = told.findLast((event) => event.time <= time);
  const next = told.find((event) => event.time > time);
  const lingers = latest && time - latest.time < Math.min(ATTENTION_S, next ? next.time - time : 1e9);
  return (lingers ? latest : (next ?? latest))?.fence ?? (fences.length ? 0 : -1);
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
