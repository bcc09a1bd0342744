// The keys. Single letters act only while the map has the focus.

import { filledCells, oneValueOnly } from "../grid/fields.js";
import { part } from "./dom.js";
import { clickInTurn, pointerAt, REACH } from "./pointer.js";
import { holdKeys, insert, takesText } from "./typeahead.js";

/** @import {Commands} from "./commands.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Panel} from "./panel.js" */
/** @import {Session} from "./session.js" */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** What a number can start with. */
const NUMBER_START = /^[\d.,+\-−–]$/;

/** For the panel's help. */
export const KEY_HELP = [
  ["Arrows", "Move the cross; with Ctrl, finely"],
  ["Enter", "Click at the cross; with Shift, Shift-click"],
  ["Shift+arrows", "Move the selected nodes"],
  ["A number, or E", "Type in the field that you last edited"],
  ["Page Down, Up", "Next or previous element, from a field too"],
  ["Delete", "Delete the selection"],
  ["Esc", "End the run, the tool or the selection"],
  ["I, O", "Zoom in and out; so do + and − while nothing is selected"],
  ["F, W", "Show everything, fill the window"],
  ["/", "Find by name"],
  ["Ctrl+Z, Ctrl+Y", "Undo and redo"],
  ["C, Ctrl+S", "Preview, and save"],
];

/** @param {Editor} editor @param {Commands} commands @param {Panel} panel @param {Session | null} session */
export function followKeys(editor, commands, panel, session) {
  const canvas = part("map-canvas", HTMLCanvasElement);
  const { turns } = editor;
  const atCross = (/** @type {KeyboardEvent} */ event) => {
    editor.cross = true;
    editor.pointer = { ...pointerAt(editor, [editor.camera.width / 2, editor.camera.height / 2], event), free: false };
    editor.emit("overlay");
    return editor.pointer;
  };
  /** @type {Record<string, (event: KeyboardEvent) => unknown>} */
  const withControl = {
    z: (event) => turns.afterTyping(() => commands.history(event.shiftKey ? "redo" : "undo")),
    y: () => turns.afterTyping(() => commands.history("redo")),
    a: () => editor.select(editor.scene.byKey.keys()),
  };
  /** @type {Record<string, () => unknown>} */
  const plain = {
    escape: () => commands.escape(),
    delete: () => turns.afterTyping(() => commands.delete()),
    backspace: () => turns.afterTyping(() => commands.delete()),
    i: () => commands.zoom(1.5),
    o: () => commands.zoom(1 / 1.5),
    "+": () => commands.zoom(1.5),
    "=": () => commands.zoom(1.5),
    "-": () => commands.zoom(1 / 1.5),
    f: () => editor.fit(),
    w: () => commands.enlarge(),
    c: () => session?.preview(),
    e: () => panel.enter(),
    "/": () => part("map-find", HTMLElement).focus(),
  };

  /** Says whether the key was the canvas's. @param {KeyboardEvent} event */
  function onCanvas(event) {
    const arrow = ARROWS[event.key];
    const pixels = event.ctrlKey || event.metaKey ? 2 : 16;
    if (arrow && event.shiftKey) {
      turns.afterTyping(() => commands.nudge(arrow[0] * pixels, arrow[1] * pixels));
    } else if (arrow) {
      editor.camera.pan(-arrow[0] * pixels, -arrow[1] * pixels);
      atCross(event);
      editor.emit("view");
    } else if (event.key === "Enter" || event.key === " ") {
      // With the mouse over the map, Enter ends the run, as in drawing programs.
      if (editor.pointer && !editor.cross) editor.tool?.finish?.();
      else clickInTurn(editor, atCross(event));
    } else {
      return false;
    }
    return true;
  }

  /** @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
  function meaning(event) {
    const [key, control, target] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey, event.target];
    const inField = target instanceof Element && target.matches("input:not([type=checkbox]), select, textarea");
    if (control && key === "s" && session) return () => session.save();
    if ((key === "pagedown" || key === "pageup") && (target === canvas || panel.holds(target))) {
      return () => panel.keepingField(() => commands.step(key === "pagedown" ? 1 : -1));
    }
    if (inField && !(target instanceof HTMLSelectElement && control)) return undefined;
    if (control) return withControl[key]?.bind(null, event);
    const tool = commands.root.querySelector(`[aria-keyshortcuts="${CSS.escape(key.toUpperCase())}"]`)?.getAttribute("data-tool");
    return tool ? () => commands.use(tool) : plain[key];
  }

  /** Whether text that comes now is for the selection's field. @param {EventTarget | null} target */
  function startsValue(target) {
    const inField = target instanceof Element && (takesText(target) || target.matches("select"));
    return !inField && editor.page.editable && panel.fields.length > 0;
  }

  /** @param {string} text */
  function paste(text) {
    if (filledCells(text).length > 1) return editor.say(oneValueOnly);
    if (startsValue(document.activeElement)) panel.enter();
    insert(text.trim());
  }

  /** @param {Event} event */
  const forMap = ({ target }) =>
    (target instanceof Node && commands.root.contains(target)) || (target === document.body && editor.pointer !== null);

  holdKeys(commands.root, turns, paste);
  document.addEventListener("paste", (event) => {
    if (!startsValue(event.target) || !(forMap(event) || document.activeElement === canvas)) return;
    if (takesText(document.activeElement)) return;
    event.preventDefault();
    paste(event.clipboardData?.getData("text/plain") ?? "");
  });
  document.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.altKey) return;
    const number = NUMBER_START.test(event.key) && !event.ctrlKey && !event.metaKey;
    // The character itself then lands in the field.
    if (number && startsValue(event.target) && (forMap(event) || event.target === document.body)) return panel.enter();
    if (!forMap(event)) return;
    if (event.target === canvas && onCanvas(event)) return event.preventDefault();
    const run = meaning(event);
    if (run) event.preventDefault();
    run?.();
  });
  canvas.addEventListener("blur", () => canvas.classList.remove("pointed"));
  editor.on(["view"], () => {
    const { camera, cross, pointer } = editor;
    if (cross && pointer) editor.pointer = { ...pointer, at: [camera.x, camera.y], reach: REACH / camera.scale };
  });
}
