// What each key does in a table's list.

/** @import { Cursor } from "./cursor.js" */
/** @import { Sheet } from "./sheet.js" */

/** @typedef {Partial<Record<string, () => unknown>>} Keys by the key's name, or for Ctrl and a letter by ^ and the letter */

const rowsInAPage = 15;

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 */
export function followKeys(sheet, cursor) {
  // Escape and then Tab is the keyboard's way out, since Tab alone goes from cell to cell.
  let leaving = false;
  sheet.form.addEventListener("mousedown", () => {
    leaving = false;
  });
  sheet.form.addEventListener("keydown", (event) => {
    const { key, shiftKey: shift } = event;
    if (!cursor.focused || event.isComposing || key === "Shift") {
      return;
    }
    const leaves = leaving && key === "Tab";
    leaving = key === "Escape" && !cursor.editor;
    if (leaves) {
      return;
    }
    const control = (event.ctrlKey || event.metaKey) && !event.altKey;
    /** @type {Keys} */
    const keys = {
      Tab: () => cursor.tab(shift ? -1 : 1),
      "^s": () => sheet.form.requestSubmit(),
      ...(cursor.editor
        ? editorKeys(cursor, shift)
        : { ...movingKeys(sheet, cursor, shift, control), ...editingKeys(sheet, cursor, shift) }),
    };
    const action = keys[control && key.length === 1 ? `^${key.toLowerCase()}` : key];
    const types = (key.length === 1 || key === "Dead" || key === "Process") && !control && !cursor.editor;
    if (action) {
      event.preventDefault();
    }
    if (!(action || types) || (!(control && key === "s") && sheet.refusesEdits())) {
      return;
    }
    sheet.say("");
    if (action) {
      action();
    } else {
      cursor.open(false); // the browser then types the key into the editor
    }
  });
}

/**
 * @param {Cursor} cursor
 * @param {boolean} shift
 * @returns {Keys}
 */
function editorKeys(cursor, shift) {
  const upAndDown = { ArrowDown: () => cursor.moveBy(1, 0), ArrowUp: () => cursor.moveBy(-1, 0) };
  const sideways = { ArrowRight: () => cursor.moveBy(0, 1), ArrowLeft: () => cursor.moveBy(0, -1) };
  return {
    Enter: () => (shift ? cursor.moveBy(-1, 0) : cursor.enter()),
    Escape: () => cursor.close(false),
    F2: () => {
      cursor.amending = true;
    },
    ...(cursor.editor?.list ? {} : upAndDown),
    ...(cursor.amending ? {} : sideways),
  };
}

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 * @param {boolean} shift selects a block
 * @param {boolean} control goes to the edge
 * @returns {Keys}
 */
function movingKeys(sheet, cursor, shift, control) {
  const step = control ? sheet.rows.length + sheet.columns.length : 1;
  return {
    ArrowDown: () => cursor.moveBy(step, 0, shift),
    ArrowUp: () => cursor.moveBy(-step, 0, shift),
    ArrowRight: () => cursor.moveBy(0, step, shift),
    ArrowLeft: () => cursor.moveBy(0, -step, shift),
    PageDown: () => cursor.moveBy(rowsInAPage, 0, shift),
    PageUp: () => cursor.moveBy(-rowsInAPage, 0, shift),
    Home: () => cursor.moveBy(0, -sheet.columns.length, shift),
    End: () => cursor.moveBy(0, sheet.columns.length, shift),
  };
}

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 * @param {boolean} shift
 * @returns {Keys}
 */
function editingKeys(sheet, cursor, shift) {
  return {
    Enter: () => cursor.open(true),
    F2: () => cursor.open(true),
    Delete: () => cursor.fill(""),
    Backspace: () => cursor.fill(""),
    " ": () => {
      for (const [place] of cursor.block) {
        sheet.at(place).element.parentElement?.querySelector("input")?.click();
      }
    },
    "^z": () => (shift ? sheet.redo() : sheet.undo()),
    "^y": () => sheet.redo(),
    "^d": () => {
      const [top, ...below] = cursor.block;
      sheet.paste(below.flatMap((row) => row.map((place, i) => [place, sheet.copied(top[i])])));
    },
  };
}
