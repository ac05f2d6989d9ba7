/** What each mark on the maps and the chart means. */
import { html } from "./dom.js";
import { badge, OUTCOMES } from "./icons.js";

// A swatch's class, its meaning, and whether presenter mode leaves it out.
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
    Object.entries(OUTCOMES).map(([kind, word]) => html("li", {}, badge(kind), word)),
    ENTRIES.map(([kind, meaning, technical]) =>
      html("li", { class: technical ? "technical" : "" }, html("i", { class: `swatch ${kind}` }), meaning),
    ),
  );
