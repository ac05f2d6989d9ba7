/** What each mark on the maps and the chart means. */
import { html } from "./dom.js";
import { badge, OUTCOME_KINDS, OUTCOMES } from "./icons.js";

/** @type {[swatch: string, meaning: string, hiddenFromPresenter?: boolean][]} */
const ENTRIES = [
  ["user", "User"],
  ["fix", "Fix in look-back"],
  ["fix old", "Older fix", true],
  ["forecast", "Forecast"],
  ["regions", "50% and 95% regions"],
  ["fence", "Fence, visit"],
  ["needed", "Threshold", true],
  ["intent", "Planned act t̂", true],
  ["dropped", "Cancelled by a new fix", true],
];

export const legend = () =>
  html(
    "ul",
    { class: "legend" },
    OUTCOME_KINDS.map((kind) => html("li", {}, badge(kind), OUTCOMES[kind])),
    ENTRIES.map(([kind, meaning, technical]) =>
      html("li", { class: technical ? "technical" : "" }, html("i", { class: `swatch ${kind}` }), meaning),
    ),
  );
