/** Which times the chart's axis names. */
import { last } from "./series.js";

/** @import { Axis } from "./lane.js" */
/** @import { Timeline } from "./timeline.js" */

const TRIP_STEPS_S = [5, 10, 30, 60, 120, 300, 600, 1200];
const DAY_STEPS_S = [43_200, 21_600, 10_800, 3600, 1800, 900, 300, 60];
const APART_PX = 70;

/** @param {Timeline} timeline @param {Axis} axis */
export function labelledTimes(timeline, { from, to, left, right, x }) {
  /** Those at which the clock shows a multiple of the step. @param {number} step */
  const round = (step) => {
    const wall = timeline.wallAt(from);
    const times = [];
    for (let time = from + step * Math.ceil(wall / step) - wall; time <= to && x(time) < right - 12; time += step) times.push(time);
    return times;
  };
  if (!timeline.isDay) return round(TRIP_STEPS_S.find((step) => x(from + step) - left > APART_PX) ?? last(TRIP_STEPS_S));
  // The axis is uneven, so the roundest times go first, and others wherever there is room.
  /** @type {Map<number, number>} */
  const placed = new Map();
  for (const time of DAY_STEPS_S.flatMap(round)) {
    const at = x(time);
    if ([...placed.values()].every((other) => Math.abs(other - at) > APART_PX)) placed.set(time, at);
  }
  return [...placed.keys()];
}
