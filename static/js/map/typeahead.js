// Holds back keys, pastes and moves of the focus while a command waits, and plays them in their turn.
// A number that is typed after a click then reaches what that click selects or makes, however slow the network is.

/** @import {Turns} from "./turns.js" */

const CONTROLS = "input, select, textarea, button, summary, a[href], canvas";
const NAMED_KEYS = /^(Enter|Escape|Tab|Backspace|Delete|Home|End|Page\w+|Arrow\w+)$/;

/** @param {Element | null} element @returns {element is HTMLInputElement | HTMLTextAreaElement} */
export function takesText(element) {
  return element?.matches("input:not([type=checkbox], [type=radio], [type=range], [type=file]), textarea") ?? false;
}

/** Types into whatever has the focus. @param {string} text */
export function insert(text, start = -1, end = -1) {
  const box = document.activeElement;
  if (!takesText(box)) return;
  const [from, to] = start < 0 ? [box.selectionStart ?? 0, box.selectionEnd ?? 0] : [start, end];
  box.setRangeText(text, from, to, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {HTMLElement} root @param {Turns} turns @param {(text: string) => void} paste */
export function holdKeys(root, turns, paste) {
  /** @param {Event} event @param {() => void} play */
  const hold = (event, play) => {
    const ours = event.target === document.body || (event.target instanceof Node && root.contains(event.target));
    if (!turns.waiting || !ours) return;
    event.preventDefault();
    event.stopPropagation();
    turns.inOrder(play);
  };
  /** @param {KeyboardEvent} event */
  const holdKey = (event) => {
    const character = event.ctrlKey || event.metaKey ? /^[asyz]$/i.test(event.key) : event.key.length === 1;
    if (!event.altKey && (character || NAMED_KEYS.test(event.key))) hold(event, () => press(root, event));
  };
  /** @param {ClipboardEvent} event */
  const holdPaste = (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    hold(event, () => paste(text));
  };
  /** @param {MouseEvent} event */
  const holdFocus = (event) => {
    const target = event.target instanceof HTMLLabelElement ? event.target.control : event.target;
    const id = target instanceof Element && target.matches("input, select, textarea") && target.id;
    if (id) hold(event, () => enter(document.getElementById(id), event.target === target));
    else if (turns.waiting && event.target instanceof Node && root.contains(event.target)) event.preventDefault();
  };
  window.addEventListener("keydown", holdKey, true);
  window.addEventListener("keypress", (event) => hold(event, () => {}), true);
  window.addEventListener("paste", holdPaste, true);
  window.addEventListener("mousedown", holdFocus, true);
  // A screen's keyboard sends text without naming keys.
  window.addEventListener("beforeinput", (event) => event.data && hold(event, () => insert(event.data ?? "")), true);
}

/** @param {Element | null | undefined} control @param {boolean} clicked */
function enter(control, clicked) {
  if (!(control instanceof HTMLElement)) return;
  control.focus();
  if (takesText(control)) control.select();
  if (clicked && control instanceof HTMLSelectElement && navigator.userActivation.isActive) control.showPicker?.();
}

/**
 * Plays a key to the page's listeners, and then does what the browser would have.
 * @param {HTMLElement} root @param {KeyboardEvent} event
 */
function press(root, event) {
  const { key, shiftKey, ctrlKey, metaKey } = event;
  const copy = new KeyboardEvent("keydown", { key, shiftKey, ctrlKey, metaKey, bubbles: true, cancelable: true });
  if (!document.activeElement?.dispatchEvent(copy)) return;
  const focused = document.activeElement;
  if (key === "Tab") {
    const stops = [...root.querySelectorAll(CONTROLS)].filter((each) => each.checkVisibility() && !each.matches(":disabled"));
    enter(stops[stops.indexOf(focused) + (shiftKey ? -1 : 1)], false);
  } else if (takesText(focused)) {
    editText(focused, copy);
  } else if (focused instanceof HTMLSelectElement) {
    pickOption(focused, key);
  } else if (focused instanceof HTMLElement && (key === " " || (key === "Enter" && !focused.matches("input")))) {
    focused.click();
  }
}

/** @param {HTMLInputElement | HTMLTextAreaElement} box @param {KeyboardEvent} event */
function editText(box, { key, shiftKey, ctrlKey, metaKey }) {
  const [start, end] = [box.selectionStart ?? 0, box.selectionEnd ?? 0];
  const [before, after] = start === end ? [Math.max(0, start - 1), end + 1] : [start, end];
  /** @type {Record<string, number>} */
  const carets = { ArrowLeft: before, ArrowRight: after, Home: 0, End: box.value.length };
  if (key in carets) {
    const caret = carets[key];
    box.setSelectionRange(shiftKey ? Math.min(start, caret) : caret, shiftKey ? Math.max(end, caret) : caret);
  } else if (ctrlKey || metaKey) {
    if (key === "a") box.select();
    if (key === "Backspace") insert("", 0, end);
  } else if (key === "Backspace") {
    insert("", before, end);
  } else if (key === "Delete") {
    insert("", start, after);
  } else if (key === "Enter") {
    box.form?.requestSubmit();
  } else if (key.length === 1) {
    insert(key);
  }
}

/** @param {HTMLSelectElement} list @param {string} key */
function pickOption(list, key) {
  const at = list.selectedIndex;
  const named = [...list.options].find(({ text, hidden }) => !hidden && text.toLowerCase().startsWith(key.toLowerCase()));
  const option = key.length === 1 ? named : list.options[{ ArrowUp: at - 1, ArrowDown: at + 1 }[key] ?? -1];
  if (!option || option.hidden) return;
  option.selected = true;
  list.dispatchEvent(new Event("change", { bubbles: true }));
}
