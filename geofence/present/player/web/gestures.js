/** What the mouse and fingers do on a map. Raw pointer events catch even the fastest clicks. */
import { boxOf, contains } from "./geo.js";
import { isAt, tidy } from "./pen.js";
import { handlesOf, moved } from "./reshaping.js";

const CLICK_PX = 3;
const WHEEL_LEVELS = [1 / 400, 1 / 12, 1]; // For a pixel, a line and a page of scrolling.

const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The smallest fence at a position, or −1. */
function fenceAt(fences, position) {
  const width = (index) => boxOf(fences[index])[1][0] - boxOf(fences[index])[0][0];
  const isAround = ([low, high]) => position.every((value, axis) => low[axis] <= value && value <= high[axis]);
  const under = [...fences.keys()].filter((n) => isAround(boxOf(fences[n])) && contains(fences[n], position));
  return under.sort((a, b) => width(a) - width(b))[0] ?? -1;
}

/** @param {HTMLElement} pane @param {import("./player.js").Player} player */
export function followPointer(pane, player) {
  const { camera, editor, pen } = player;
  const pointers = new Map();
  /** @type {?{start: number[], dragged: boolean, reshape: ?Function}} */
  let press = null;

  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = pane.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const handleAt = (pixel) =>
    handlesOf(editor.selectedFence, camera)
      .filter(({ at }) => isAt(at, pixel))
      .sort((a, b) => apart(a.at, pixel) - apart(b.at, pixel))[0];

  /** What dragging from here would make of the selected fence, if anything. */
  function reshapeFrom(pixel) {
    const [fence, from] = [editor.selectedFence, camera.toPosition(pixel)];
    if (!fence) return null;
    return handleAt(pixel)?.drag ?? (contains(fence, from) ? (to) => moved(fence, from, to) : null);
  }

  function cursorAt(pixel) {
    if (pen.tool) return "crosshair";
    if (reshapeFrom(pixel)) return "move";
    return fenceAt(editor.fences, camera.toPosition(pixel)) < 0 ? "" : "pointer";
  }

  function down(event) {
    if (event.button) return;
    const pixel = pixelOf(event);
    pane.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixel);
    player.following = false;
    if (pointers.size > 1) return abandon();
    press = { start: pixel, dragged: false, reshape: reshapeFrom(pixel) };
    if (pen.tool) pen.press(pixel);
  }

  function move(event) {
    const [pixel, before] = [pixelOf(event), pointers.get(event.pointerId)];
    if (pen.tool) pen.hover(pixel);
    if (!before) return void (pane.style.cursor = cursorAt(pixel));
    pointers.set(event.pointerId, pixel);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) return camera.zoom(Math.log2((1 + apart(pixel, other)) / (1 + apart(before, other))), other);
    if (!press || pen.tool) return;
    press.dragged ||= apart(pixel, press.start) > CLICK_PX;
    if (!press.dragged) return;
    if (press.reshape) editor.show(press.reshape(tidy(camera.toPosition(pixel))));
    else camera.pan(pixel[0] - before[0], pixel[1] - before[1]);
  }

  function up(event) {
    const [pixel, ended] = [pixelOf(event), press];
    pointers.delete(event.pointerId);
    press = null;
    if (!ended) return;
    if (pen.tool) pen.release(pixel);
    else if (ended.reshape && editor.preview) editor.replace(editor.preview);
    else if (!ended.dragged && !(editor.selectedFence && handleAt(pixel))) {
      editor.select(fenceAt(editor.fences, camera.toPosition(pixel)));
    }
  }

  function abandon() {
    press = null;
    editor.show(null);
  }

  /** The double click that finishes a polygon must not remove the corner that it made. */
  let couldRemove = false;
  const listeners = {
    pointerdown: down,
    pointermove: move,
    pointerup: up,
    pointercancel: (event) => pointers.delete(event.pointerId) && abandon(),
    mousedown: (event) => event.detail === 1 && (couldRemove = !pen.tool),
    dblclick(event) {
      const smaller = couldRemove && editor.selectedFence && handleAt(pixelOf(event))?.without?.();
      if (smaller) editor.replace(smaller);
    },
    wheel(event) {
      event.preventDefault();
      player.following = false;
      camera.zoom(-event.deltaY * WHEEL_LEVELS[event.deltaMode], pixelOf(event));
    },
  };
  for (const [name, listener] of Object.entries(listeners)) pane.addEventListener(name, listener, { passive: false });
}
