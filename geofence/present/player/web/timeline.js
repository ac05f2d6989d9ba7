/** The time axis of playback. A trip's is even. A day's hurries through stays and gaps: see pace.py. */
import { clockText } from "./format.js";
import { interpolate, last, lastUpTo } from "./series.js";

/** @import { Pace } from "./types.js" */

const DAY_S = 86_400;

export class Timeline {
  /** @param {?Pace} pace @param {number} duration */
  constructor(pace, duration) {
    this.isDay = Boolean(pace);
    this.pace = pace ?? { times: [], shown: [], skips: [], wall: [[0, 0]] };
    this.duration = duration;
    /** In seconds of playback at 1×. */
    this.length = pace ? last(pace.shown) : duration;
  }

  /** Where a time is on the axis. @param {number} time */
  shownAt(time) {
    return this.isDay ? interpolate(this.pace.times, this.pace.shown, time) : time;
  }

  /** @param {number} shown */
  timeAt(shown) {
    if (shown >= this.length) return this.duration;
    return this.isDay ? interpolate(this.pace.shown, this.pace.times, shown) : Math.max(shown, 0);
  }

  /** The time so many seconds of playback later. @param {number} time @param {number} seconds */
  after(time, seconds) {
    return this.timeAt(this.shownAt(time) + seconds);
  }

  /** The seconds of playback from one time to another. @param {number} from @param {number} to */
  between(from, to) {
    return this.shownAt(to) - this.shownAt(from);
  }

  /** A time as a percentage of the axis. @param {number} time */
  percentAt(time) {
    return (100 * this.shownAt(time)) / (this.length || 1);
  }

  /** @param {number} time */
  skipAt(time) {
    return this.pace.skips.find(({ start, end }) => start <= time && time < end);
  }

  /** The seconds that the clock shows: since local midnight, or since a trip's start. @param {number} time */
  wallAt(time) {
    const { wall } = this.pace;
    return time + wall[Math.max(0, lastUpTo(wall.map(([from]) => from), time))][1];
  }

  /** @param {number} time @param {{seconds?: boolean}} form A trip's always has its seconds. */
  text(time, { seconds = true } = {}) {
    if (!this.isDay) return clockText(time);
    const wallS = this.wallAt(time) + 1e-3; // Times are rounded to that.
    const [hours, minutes] = [Math.min(wallS, DAY_S) / 3600, (wallS / 60) % 60];
    return [hours, minutes, ...(seconds ? [wallS % 60] : [])].map((n) => `${Math.floor(n)}`.padStart(2, "0")).join(":");
  }
}
