/** Mounted on every page. Python sends it a message on each run. */
import { Keeping } from "./keeping.js";
import { followTyping, isTypedIn } from "./typing.js";

/** @import { Message } from "./keeping.js" */

/** @typedef {{data: {run: number, keeping: Message}, setTriggerValue: (name: string, value: unknown) => void}} Component */

/** @type {Component | undefined} */
let mounted;
/** @param {object} said */
const say = (said) => mounted?.setTriggerValue("said", said);
const keeping = new Keeping(say);
const releaseClick = followTyping();

/** @param {Component} component */
export function receive(component) {
  const isNew = component.data.run !== mounted?.data.run;
  mounted = component;
  keeping.receive(component.data.keeping);
  if (isNew) releaseClick();
}

// Streamlit adds a history entry whenever the address changes. Only another page deserves one.
const push = history.pushState.bind(history);
history.pushState = (state, title, url) => {
  const isSamePage = new URL(url ?? "", location.href).pathname === location.pathname;
  if (isSamePage) history.replaceState(state, title, url);
  else push(state, title, url);
};

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || isTypedIn(event)) return;
  const button = document.querySelector(`.st-key-${key === "y" || event.shiftKey ? "redo" : "undo"} button`);
  if (!(button instanceof HTMLElement)) return;
  event.preventDefault();
  button.click();
});

// After a server restart Streamlit waits for a click, and the new session would not know its button.
const CONNECTION = "data-test-connection-state";
new MutationObserver(([{ target }]) => {
  if (target instanceof Element && target.getAttribute(CONNECTION) === "CONNECTED") say({ kind: "hello" });
}).observe(document.body, { subtree: true, attributeFilter: [CONNECTION] });

addEventListener("focus", () => keeping.check());
document.addEventListener("visibilitychange", () => document.hidden || keeping.check());
