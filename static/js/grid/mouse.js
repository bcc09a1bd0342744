// Selecting a list's cells with a mouse or a finger.

/** @import { Cursor } from "./cursor.js" */
/** @import { Sheet } from "./sheet.js" */

/** A hand that shakes less than this, in pixels, has clicked and not dragged. */
const leastDrag = 5;

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 */
export function followMouse(sheet, cursor) {
  const { form } = sheet;
  /** The cell itself, and not a link or the editor in it. @param {Event} event */
  const cellAt = ({ target }) => {
    const place = sheet.placeOf(target);
    return place && sheet.at(place).element === target ? place : null;
  };
  let byFinger = false;
  /** @type {MouseEvent | null} */
  let pressed = null;

  form.addEventListener("pointerdown", (event) => {
    byFinger = event.pointerType === "touch";
  });
  form.addEventListener("mousedown", (event) => {
    const place = cellAt(event);
    pressed = place && event.button === 0 ? event : null;
    if (!place || !pressed) {
      return;
    }
    event.preventDefault();
    // A tablet has no double click and no keys to start typing with, so there a second tap edits.
    const secondTap = byFinger && document.activeElement === event.target;
    sheet.say("");
    cursor.moveTo(place, event.shiftKey);
    if (secondTap) {
      cursor.open(true);
    }
  });
  // The editor stays open until the form is sent. Closed sooner, its message could move the button from under the click.
  form.addEventListener("mousedown", (event) => {
    if (cursor.editor && event.target instanceof HTMLButtonElement) {
      event.preventDefault();
    }
  });
  form.addEventListener("dblclick", (event) => {
    if (cellAt(event) && !event.shiftKey) {
      cursor.open(true);
    }
  });
  document.addEventListener("mouseup", () => {
    pressed = null;
  });
  form.addEventListener("mousemove", (event) => {
    const place = pressed && event.buttons === 1 ? sheet.placeOf(event.target) : null;
    if (place && pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) >= leastDrag) {
      cursor.moveTo(place, true);
    }
  });
  // However a cell gets the focus, as by a right click, it is the one that is typed in.
  form.addEventListener("focusin", (event) => {
    const place = cellAt(event);
    if (place && sheet.at(place) !== sheet.at(cursor.active)) {
      cursor.moveTo(place);
    }
  });
}
