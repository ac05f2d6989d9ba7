/** One live sentence for each method. Python wrote them: only the present chance is filled in. */
import { html, setText } from "./dom.js";
import { percentText } from "./format.js";
import { chanceAt, curveAt } from "./scene.js";

export class Sentences {
  /** @param {number} count */
  constructor(count) {
    this.lines = Array.from({ length: count }, () => html("p", {}, html("b"), html("span")));
    this.element = html("div", { class: "sentences" }, this.lines.map((line) => html("div", {}, line)));
  }

  /** @param {import("./player.js").State} state */
  render({ scene, time, editor, focus, told }) {
    const name = editor.fences[focus]?.properties.name;
    scene.story.sides.forEach((side, index) => {
      const line = this.lines[index];
      const explanation = side.fences[told];
      const span = explanation?.spans.findLast(([start, end]) => start <= time && time < end);
      const chance = explanation && percentText(chanceAt(curveAt(explanation, time), time));
      setText(line.firstChild, name ?? "");
      setText(line.lastChild, span?.[2].replace("{p}", chance) ?? excuse(scene, focus));
      line.parentElement.className = `sentence ${span?.[3] ?? ""}`;
    });
  }
}

function excuse({ mode }, focus) {
  if (focus < 0) return mode === "page" ? "There is no fence yet. Draw one on the map." : "There is no fence.";
  return mode === "export" ? "This file has too many fences to explain this one." : "Working it out…";
}
