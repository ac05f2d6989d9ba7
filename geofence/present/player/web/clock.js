/** The one clock that every map and curve reads. */
import { clamp } from "./series.js";
import { Timeline } from "./timeline.js";

export const SPEEDS = [1, 5, 10, 20, 40, 100, 500];
const LONGEST_FRAME_S = 0.5; // A tab that was hidden carries on where it was.

export class Clock {
  time = 0;
  timeline = new Timeline(null, 0);
  speed = 20;
  playing = false;
  #lastMs = 0;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  get duration() {
    return this.timeline.duration;
  }

  /** @param {number} time */
  seek(time) {
    this.time = clamp(time, 0, this.duration);
    this.changed();
  }

  /** @param {boolean} playing */
  run(playing) {
    if (playing && this.time >= this.duration) this.time = 0;
    this.playing = playing;
    this.#lastMs = performance.now();
    this.changed();
  }

  /** @param {number} notches Positive for faster. */
  shiftSpeed(notches) {
    this.speed = SPEEDS[clamp(SPEEDS.indexOf(this.speed) + notches, 0, SPEEDS.length - 1)];
    this.changed();
  }

  /** Call once a frame. */
  tick() {
    if (!this.playing) return;
    const nowMs = performance.now();
    const elapsed = Math.min((nowMs - this.#lastMs) / 1000, LONGEST_FRAME_S);
    this.#lastMs = nowMs;
    this.seek(this.timeline.after(this.time, elapsed * this.speed));
    this.playing = this.time < this.duration;
  }
}
