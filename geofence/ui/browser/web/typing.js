/** What is typed counts, however the field is left, and before whatever was clicked takes effect. */

const FIELDS = "textarea, input:not([type=range], [type=checkbox], [type=radio], [type=file], [role=combobox])";
const LONGEST_WAIT_MS = 1500; // A value that Streamlit refuses causes no run.

/** Whether an event began in a text field, even in a shadow root. @param {Event} event */
export function isTypedIn(event) {
  const [target] = event.composedPath();
  return target instanceof Element && target.matches(FIELDS);
}

/** @returns {() => void} To be called when Python has run again. */
export function followTyping() {
  /** @type {?HTMLElement} A field with text that it has not handed on. */
  let typed = null;
  /** @type {?HTMLElement} */
  let held = null;
  let timer = 0;

  function release() {
    const clicked = held;
    clearTimeout(timer);
    [held, timer] = [null, 0];
    clicked?.click();
  }

  function handedOn() {
    typed = null;
    clearTimeout(timer);
    timer = setTimeout(release, LONGEST_WAIT_MS);
  }

  /** @template {keyof DocumentEventMap} Name @param {Name} name @param {(event: DocumentEventMap[Name]) => void} listener */
  const on = (name, listener) => addEventListener(name, /** @type {EventListener} */ (listener), { capture: true });

  on("input", (event) => {
    if (isTypedIn(event)) typed = /** @type {HTMLElement} */ (event.composedPath()[0]);
  });
  on("keydown", (event) => event.key === "Enter" && typed && handedOn());
  on("focusout", () => typed && handedOn());
  // A finger on a map, or a click on a button in Safari, leaves the focus where it was.
  on("pointerdown", (event) => {
    const field = typed;
    if (!field || event.composedPath().includes(field.parentElement ?? field)) return;
    handedOn();
    field.blur();
  });
  // A link would leave the page with the value on its way, and a download would lack it.
  on("click", (event) => {
    const control = timer && event.target instanceof Element && event.target.closest(".stButton button, .stDownloadButton button, .stPageLink a");
    if (!(control instanceof HTMLElement)) return;
    event.preventDefault();
    event.stopPropagation();
    held = control;
  });
  return release;
}
