// Mouse, touch and keyboard on the map.
import { canvas, nodeNear, pan, showAll, zoom } from "./map.js";

const CLICK_SLACK_PIXELS = 6;
const PICK_REACH_PIXELS = 18;
const KEY_STEP_PIXELS = 60;
const ZOOM_STEP = 1.6;

/** `pick` is called with the node that the reader chooses, or with nothing to choose none. */
export function listenToMap(pick) {
  const pointers = new Map();
  let travelled = 0;
  canvas.addEventListener("pointerdown", (event) => {
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
    const last = pointers.get(pointerId);
    if (!last) return;
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    const apart = (from) => Math.max(1, Math.hypot(from.x - other.x, from.y - other.y));
    pan((x - last.x) / pointers.size, (y - last.y) / pointers.size);
    if (other) zoom(apart({ x, y }) / apart(last), (x + other.x) / 2, (y + other.y) / 2);
    travelled += Math.hypot(x - last.x, y - last.y);
    pointers.set(pointerId, { x, y });
  });
  canvas.addEventListener("pointerup", (event) => {
    const isClick = pointers.delete(event.pointerId) && travelled < CLICK_SLACK_PIXELS;
    if (isClick) pick(nodeNear(PICK_REACH_PIXELS, event.offsetX, event.offsetY));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("dblclick", (event) => zoom(2, event.offsetX, event.offsetY));
  canvas.addEventListener("wheel", (event) => {
    // Until the reader turns to the map, the wheel scrolls the page past it.
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
  }, { passive: false });

  const keys = {
    ArrowLeft: () => pan(KEY_STEP_PIXELS, 0),
    ArrowRight: () => pan(-KEY_STEP_PIXELS, 0),
    ArrowUp: () => pan(0, KEY_STEP_PIXELS),
    ArrowDown: () => pan(0, -KEY_STEP_PIXELS),
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    0: showAll,
    Enter: () => pick(nodeNear(Infinity)),
    Escape: () => pick(),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  for (const [button, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-all", "0"]]) {
    document.getElementById(button).addEventListener("click", keys[key]);
  }
}
