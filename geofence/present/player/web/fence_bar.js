/** The drawing tools, and the selected fence's name, message, trigger and rules. */
import { html } from "./dom.js";
import { FenceFields } from "./fence_fields.js";
import { button } from "./icons.js";

/** @import { Tool } from "./pen.js" */
/** @import { Player, State } from "./player.js" */

/** @type {{tool: Tool, label: string, key: string}[]} */
const TOOLS = [
  { tool: "polygon", label: "Polygon", key: "P" },
  { tool: "rectangle", label: "Rectangle", key: "B" },
  { tool: "circle", label: "Circle", key: "O" },
];

export class FenceBar {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    const { editor, pen } = player;
    this.fields = new FenceFields(editor);
    this.tools = TOOLS.map(({ tool, label, key }) => ({
      tool,
      element: button(tool, { label, key, worded: true }, () => pen.take(tool)),
    }));
    const remove = button("bin", { label: "Delete the fence", key: "Delete" }, () => editor.remove());
    this.details = html("div", { class: "details" }, this.fields.elements, remove);
    this.invitation = html("span", { class: "invitation" }, "Click a fence to move, reshape or rename it.");
    this.element = html(
      "div",
      { class: "bar fence-bar" },
      html("span", { class: "caption" }, "Draw a fence"),
      this.tools.map(({ element }) => element),
      this.details,
      this.invitation,
    );
  }

  /** @param {State} state */
  render({ scene }) {
    const { editor, pen } = this.player;
    const fence = editor.selectedFence;
    this.element.hidden = !editor.enabled;
    for (const { tool, element } of this.tools) element.ariaPressed = String(pen.tool === tool);
    this.details.hidden = !fence;
    this.invitation.hidden = Boolean(fence);
    this.fields.show(fence, editor.selected, scene.usual);
  }
}
