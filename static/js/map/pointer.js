// Turns the mouse, pen and fingers into clicks, drags, pans and zooms.

import { between, distance } from "./geometry.js";
import { isStray } from "./steady.js";

/** @import {Editor} from "./editor.js" */
/** @import {Point, Pointer} from "./types.js" */

/** The pixels within which the mouse hits a thing. */
export const REACH = 10;

/** @param {Editor} editor @param {Point} screen @param {MouseEvent | KeyboardEvent} event @returns {Pointer} */
export function pointerAt({ camera }, screen, event) {
  const touch = event instanceof PointerEvent && event.pointerType === "touch";
  const free = event.ctrlKey || event.metaKey || event.altKey;
  return {
    screen,
    at: camera.toPlane(screen),
    reach: (touch ? 2 * REACH : REACH) / camera.scale,
    shift: event.shiftKey,
    free,
    touch,
    double: false,
  };
}

/** Drops a drag that is under way, and says whether there was one. @param {Editor} editor */
export function cancelDrag(editor) {
  const { drag } = editor;
  drag?.cancel?.();
  editor.drag = null;
  editor.emit("overlay");
  return drag !== null;
}

/** A click that only selects need not wait for what was typed. @param {Editor} editor @param {Pointer} p */
export function clickInTurn(editor, p) {
  const click = () => {
    editor.tool?.click(p);
    editor.emit("overlay");
  };
  if (editor.tool?.selects && !p.double) click();
  else editor.turns.afterTyping(click);
}

/** @param {Editor} editor @param {HTMLCanvasElement} canvas */
export function followPointers(editor, canvas) {
  const { camera, turns } = editor;
  /** @type {Map<number, Point>} */
  const down = new Map();
  /** @type {Pointer | null} A press that has not yet become a drag. */
  let press = null;
  let button = 0;
  let lastClick = { time: -Infinity, screen: /** @type {Point} */ ([0, 0]), tool: editor.tool };
  const locate = (/** @type {MouseEvent} */ event) => {
    const box = canvas.getBoundingClientRect();
    return pointerAt(editor, [event.clientX - box.left, event.clientY - box.top], event);
  };
  /**
   * Each event keeps the place at which it came, and takes its turn.
   * @param {"pointerdown" | "pointermove" | "pointerup" | "pointercancel"} name
   * @param {(p: Pointer, event: PointerEvent) => void} handle
   */
  const follow = (name, handle) =>
    canvas.addEventListener(name, (event) => {
      const p = locate(event);
      turns.inOrder(() => handle(p, event));
    });

  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  follow("pointerdown", (p, event) => {
    canvas.focus({ preventScroll: true });
    canvas.classList.add("pointed");
    down.set(event.pointerId, p.screen);
    [press, button, editor.cross] = [down.size === 1 ? p : null, event.button, false];
    cancelDrag(editor);
  });
  // The browser would otherwise take the focus back from a field that a click has just opened, or start to scroll.
  canvas.addEventListener("mousedown", (event) => {
    event.preventDefault();
    if (!isStray(event)) return;
    turns.inOrder(() => {
      press = null;
    });
  });

  follow("pointermove", (p, { pointerId }) => {
    const start = down.has(pointerId) && press;
    [editor.pointer, editor.cross] = [down.has(pointerId) ? null : p, false];
    if (!start) return moveTo(p, pointerId);
    if (distance(start.screen, p.screen) < (p.touch ? 10 : 4)) return;
    const begin = () => {
      editor.drag = button === 0 ? (editor.tool?.drag?.(start) ?? null) : null;
      press = null;
      moveTo(p, pointerId);
    };
    if (editor.scene.hit(start)) turns.afterTyping(begin);
    else begin();
  });

  /** @param {Pointer} p @param {number} pointerId */
  function moveTo(p, pointerId) {
    const last = down.get(pointerId);
    if (last) down.set(pointerId, p.screen);
    if (!last || editor.drag) {
      editor.drag?.move(p);
      editor.emit("overlay");
      return;
    }
    const other = [...down].find(([id]) => id !== pointerId)?.[1];
    const [from, to] = other ? [between(last, other, 0.5), between(p.screen, other, 0.5)] : [last, p.screen];
    camera.pan(to[0] - from[0], to[1] - from[1]);
    if (other) camera.zoom(Math.max(distance(p.screen, other), 1) / Math.max(distance(last, other), 1), to);
    editor.emit("view");
  }

  /** @param {Pointer} p */
  function endDrag(p) {
    const { drag } = editor;
    editor.drag = null;
    drag?.end(p);
    editor.emit("overlay");
  }

  follow("pointerup", (p, event) => {
    const clicked = press !== null;
    down.delete(event.pointerId);
    [press, editor.pointer] = [null, p.touch ? null : p];
    if (editor.drag) {
      turns.afterTyping(() => endDrag(p));
    } else if (clicked && button === 0) {
      const soon = event.timeStamp - lastClick.time < 400 && lastClick.tool === editor.tool;
      const double = soon && distance(lastClick.screen, p.screen) < (p.touch ? 16 : 5);
      lastClick = { time: double ? -Infinity : event.timeStamp, screen: p.screen, tool: editor.tool };
      clickInTurn(editor, { ...p, double });
    } else if (clicked && button === 2) {
      editor.tool?.finish?.();
    }
    editor.emit("overlay");
  });

  follow("pointercancel", (_, event) => {
    down.delete(event.pointerId);
    press = null;
    cancelDrag(editor);
  });
  canvas.addEventListener("pointerleave", () => {
    editor.pointer = null;
    editor.emit("overlay");
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  const zoom = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    // A pinch on a trackpad arrives as small steps with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33) * (event.ctrlKey ? 4 : 1);
    camera.zoom(2 ** (-Math.min(200, Math.max(-200, pixels)) / 260), locate(event).screen);
    editor.pointer = locate(event);
    editor.emit("view");
  };
  canvas.addEventListener("wheel", zoom, { passive: false });
}
