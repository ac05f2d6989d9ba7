/** A day's local time over the maps, and what is being skipped. */
import { html, setText } from "./dom.js";
import { icon } from "./icons.js";

/** @import { State } from "./player.js" */

export class DayClock {
  time = html("b");
  words = html("span");
  skipping = html("span", { class: "skipping" }, icon("skip"), this.words);
  element = html("div", { class: "day-clock" }, this.time, this.skipping);

  /** @param {State} state */
  render({ scene: { timeline }, time }) {
    const skip = timeline.skipAt(time);
    this.element.hidden = !timeline.isDay;
    this.skipping.hidden = !skip;
    setText(this.time, timeline.text(time, { seconds: false }));
    setText(this.words, skip?.text ?? "");
  }
}
