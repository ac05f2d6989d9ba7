/** What is typed counts, however the field is left, and before whatever was clicked takes effect. */

const FIELDS = "textarea, input:not([type=range], [type=checkbox], [type=radio], [type=file], [role=combobox])";
const LONGEST_WAIT_MS = 1500; // A value that Streamlit refuses causes no run.

const isRunning = () => document.querySelector('[data-test-script-state="running"]');

/** `answered` is to be called when Python has begun another run. */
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

  function leave() {
    const field = typed;
    if (!field) return;
    handedOn();
    field.blur();
  }

  /** A download is made by the button of the finished run. @param {number} [since] */
  function answered(since = performance.now()) {
    const isEarly = held?.closest(".stDownloadButton") && isRunning() && performance.now() < since + 2 * LONGEST_WAIT_MS;
    clearTimeout(timer);
    if (isEarly) timer = setTimeout(answered, 50, since);
    else release();
  }

  /** @template {keyof WindowEventMap} Name @param {Name} name @param {(event: WindowEventMap[Name]) => void} listener */
  const on = (name, listener) => addEventListener(name, /** @type {EventListener} */ (listener), { capture: true });

  on("input", (event) => {
    const [target] = event.composedPath(); // It may be in the player's shadow root.
    if (target instanceof HTMLElement && target.matches(FIELDS)) typed = target;
  });
  on("keydown", (event) => event.key === "Enter" && typed && handedOn());
  on("focusout", () => typed && handedOn());
  // A finger on a map, or a click on a button in Safari, leaves the focus where it was.
  on("pointerdown", (event) => {
    if (typed && !event.composedPath().includes(typed.parentElement ?? typed)) leave();
  });
  // Back. By "popstate" it is too late: Streamlit has already asked for the other page.
  const { navigation } = /** @type {{navigation?: EventTarget}} */ (/** @type {unknown} */ (window));
  navigation?.addEventListener("navigate", (event) => "navigationType" in event && event.navigationType === "traverse" && leave());
  // The browser then asks before it goes, which gives the value time to be kept.
  on("beforeunload", (event) => {
    if (typed?.isConnected) event.preventDefault();
    leave();
  });
  // A link would leave the page with the value on its way, and a download would lack it.
  on("click", (event) => {
    const control = timer && event.target instanceof Element && event.target.closest(".stButton button, .stDownloadButton button, .stPageLink a");
    if (!(control instanceof HTMLElement)) return;
    event.preventDefault();
    event.stopPropagation();
    held = control;
  });
  return { answered, isUnderWay: () => Boolean(typed?.isConnected) };
}
