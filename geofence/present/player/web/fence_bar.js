/** The drawing tools, the choice of fence, and the selected fence's name, message and trigger. */
import { html } from "./dom.js";
import { isCircle } from "./geo.js";
import { button } from "./icons.js";
import { memo } from "./memo.js";

/** @import { Properties } from "./dom.js" */
/** @import { Tool } from "./pen.js" */
/** @import { Player } from "./player.js" */
/** @import { Fence, FenceProperties } from "./types.js" */

/** @type {{tool: Tool, label: string, key: string}[]} */
const TOOLS = [
  { tool: "polygon", label: "Polygon", key: "P" },
  { tool: "rectangle", label: "Rectangle", key: "B" },
  { tool: "circle", label: "Circle", key: "O" },
];
const LARGEST_RADIUS_M = 2_000_000;

/** @param {Fence | undefined} fence @param {keyof FenceProperties} property */
const textOf = (fence, property) => String(fence?.properties[property] ?? "");

export class FenceBar {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    const { editor, pen } = player;
    /**
     * @param {"input" | "select"} tag @param {keyof FenceProperties} property @param {string} label
     * @param {Properties} properties @param {(text: string) => string | number} read @param {...Node} children
     */
    const field = (tag, property, label, properties, read, ...children) => {
      const onchange = () => {
        if (element.checkValidity() && editor.selectedFence) editor.describe({ [property]: read(element.value) });
        else element.value = textOf(editor.selectedFence, property);
      };
      const labels = { name: property, "aria-label": label, title: label };
      const element = html(tag, { ...labels, onchange, ...properties }, children);
      return { property, element };
    };
    const trimmed = (/** @type {string} */ text) => text.trim();
    const triggers = ["entry", "exit"].map((value) => html("option", { value }, `On ${value}`));
    this.fields = [
      field("input", "name", "Fence name", { required: "", pattern: ".*\\S.*", maxlength: 200 }, trimmed),
      field("input", "message", "Message", { placeholder: "Message on the phone", maxlength: 500 }, trimmed),
      field("select", "trigger", "Fires", {}, String, ...triggers),
      field("input", "radius_m", "Radius in metres", { type: "number", required: "", min: 1, max: LARGEST_RADIUS_M, step: "any" }, Number),
    ];
    const inputs = this.fields.map(({ element }) => element);
    this.radius = html("label", { class: "unit" }, inputs.at(-1), "m");
    this.tools = TOOLS.map(({ tool, label, key }) => ({
      tool,
      element: button(tool, { label, key, worded: true }, () => pen.take(tool)),
    }));
    const remove = button("bin", { label: "Delete the fence", key: "Delete" }, () => editor.remove());
    this.details = html("div", { class: "details" }, inputs.slice(0, -1), this.radius, remove);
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

  render() {
    const { editor, pen } = this.player;
    this.element.hidden = !editor.enabled;
    for (const { tool, element } of this.tools) element.ariaPressed = String(pen.tool === tool);
    this.#describe(editor.selectedFence, editor.selected);
  }

  #shown = -1;

  /** @type {(fence: Fence | undefined, index: number) => void} */
  #describe = memo((fence, index) => {
    this.details.hidden = !fence;
    this.invitation.hidden = Boolean(fence);
    this.radius.hidden = !fence || !isCircle(fence);
    for (const { property, element } of this.fields) {
      // An answer from Python must not wipe what is being typed.
      if (index !== this.#shown || !element.matches(":focus")) element.value = textOf(fence, property);
    }
    this.#shown = index;
  });
}
