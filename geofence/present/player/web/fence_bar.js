/** The drawing tools, the choice of fence, and the selected fence's name, message and trigger. */
import { html } from "./dom.js";
import { isCircle } from "./geo.js";
import { button } from "./icons.js";
import { memo } from "./memo.js";

const TOOLS = { polygon: ["Polygon", "P"], rectangle: ["Rectangle", "B"], circle: ["Circle", "O"] };
const LARGEST_RADIUS_M = 2_000_000;

export class FenceBar {
  /** @param {import("./player.js").Player} player */
  constructor(player) {
    const { editor, pen } = (this.player = player);
    const field = (tag, property, label, properties, read, ...children) => {
      const onchange = ({ target }) => {
        if (target.checkValidity() && editor.selectedFence) editor.describe({ [property]: read(target.value) });
        else target.value = editor.selectedFence?.properties[property] ?? "";
      };
      return html(tag, { name: property, "aria-label": label, title: label, onchange, ...properties }, children);
    };
    const trimmed = (text) => text.trim();
    const triggers = ["entry", "exit"].map((value) => html("option", { value }, `On ${value}`));
    this.fields = [
      field("input", "name", "Fence name", { required: "", pattern: ".*\\S.*", maxlength: 200 }, trimmed),
      field("input", "message", "Message", { placeholder: "Message on the phone", maxlength: 500 }, trimmed),
      field("select", "trigger", "Fires", {}, String, ...triggers),
      field("input", "radius_m", "Radius in metres", { type: "number", required: "", min: 1, max: LARGEST_RADIUS_M, step: "any" }, Number),
    ];
    this.radius = html("label", { class: "unit" }, this.fields.at(-1), "m");
    this.tools = Object.entries(TOOLS).map(([tool, [label, key]]) => [
      tool,
      button(tool, { label, key, worded: true }, () => pen.take(tool)),
    ]);
    this.undo = button("undo", { label: "Undo", key: "Ctrl+Z" }, () => editor.undo());
    this.redo = button("redo", { label: "Redo", key: "Ctrl+Shift+Z" }, () => editor.redo());
    const remove = button("bin", { label: "Delete the fence", key: "Delete" }, () => editor.remove());
    this.details = html("div", { class: "details" }, this.fields.slice(0, -1), this.radius, remove);
    this.invitation = html("span", { class: "invitation" }, "Click a fence to move, reshape or rename it.");
    this.element = html(
      "div",
      { class: "bar fence-bar" },
      html("span", { class: "caption" }, "Draw a fence"),
      this.tools.map(([, element]) => element),
      this.undo,
      this.redo,
      this.details,
      this.invitation,
    );
  }

  render() {
    const { editor, pen } = this.player;
    this.element.hidden = !editor.enabled;
    for (const [tool, element] of this.tools) element.ariaPressed = pen.tool === tool;
    this.undo.disabled = !editor.undos.length;
    this.redo.disabled = !editor.redos.length;
    this.#describe(editor.selectedFence, editor.selected);
  }

  #shown = -1;

  #describe = memo((fence, index) => {
    this.details.hidden = !fence;
    this.invitation.hidden = Boolean(fence);
    this.radius.hidden = !fence || !isCircle(fence);
    for (const field of this.fields) {
      // An answer from Python must not wipe what is being typed.
      if (index !== this.#shown || !field.matches(":focus")) field.value = fence?.properties[field.name] ?? "";
    }
    this.#shown = index;
  });
}
