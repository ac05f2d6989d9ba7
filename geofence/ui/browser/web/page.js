/** Mounted on every page. Python sends it a message on each run. */
import { markAddress } from "./address.js";
import { Keeping } from "./keeping.js";
import { followTyping } from "./typing.js";

/** @import { Message } from "./keeping.js" */

/** @typedef {{data: {run: number, showsWork: boolean, keeping: Message}, setTriggerValue: (name: string, value: unknown) => void}} Component */

/** @type {Component | undefined} */
let mounted;
/** @param {object} said */
const say = (said) => mounted?.setTriggerValue("said", said);
const keeping = new Keeping(say);
const typing = followTyping();

/** @param {Component} component */
export function receive(component) {
  const isNew = component.data.run !== mounted?.data.run;
  mounted = component;
  keeping.receive(component.data.keeping);
  if (!component.data.keeping.waiting) markAddress(component.data.showsWork);
  if (isNew) typing.answered();
}

/** While a field has text of its own to take back, the keys are the browser's. @param {KeyboardEvent} event */
function undoKeys(event) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || typing.isUnderWay()) return;
  const button = document.querySelector(`.st-key-${key === "y" || event.shiftKey ? "redo" : "undo"} button`);
  if (!(button instanceof HTMLElement)) return;
  event.preventDefault();
  const [field] = event.composedPath();
  if (field instanceof HTMLInputElement) field.blur(); // With the focus, it would keep its text.
  button.click();
}
addEventListener("keydown", undoKeys, { capture: true });

// After a server restart Streamlit waits for a click, and the new session would not know its button.
const CONNECTION = "data-test-connection-state";
new MutationObserver(([{ target }]) => {
  if (target instanceof Element && target.getAttribute(CONNECTION) === "CONNECTED") say({ kind: "hello" });
}).observe(document.body, { subtree: true, attributeFilter: [CONNECTION] });

addEventListener("focus", () => keeping.check());
document.addEventListener("visibilitychange", () => document.hidden || keeping.check());
