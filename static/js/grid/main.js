// Edits a table's list in place, as a spreadsheet would. The server reads and checks every value.

import { formatBlock, parseBlock } from "./clipboard.js";
import { Cursor } from "./cursor.js";
import { Sheet } from "./sheet.js";

/** @import { Place } from "./sheet.js" */

const form = document.querySelector("form#sheet");
const sheet = form instanceof HTMLFormElement ? new Sheet(form) : null;
const cursor = sheet?.rows.length ? new Cursor(sheet) : null;

/** @param {string} message */
function say(message) {
  document.getElementById("sheet-status")?.replaceChildren(...(message ? [message] : []));
}

/**
 * Sends a block with its headings to the import's preview, which matches rows by name and adds new ones.
 * @param {string} text
 */
function preview(text) {
  const pasted = document.querySelector("#paste [name=pasted]");
  if (sheet?.edited.length) {
    say("Save or undo your edits before pasting a block that is matched by name.");
  } else if (pasted instanceof HTMLInputElement) {
    pasted.value = text;
    pasted.form?.requestSubmit();
  }
}

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 * @param {string} text
 */
function paste(sheet, cursor, text) {
  const block = parseBlock(text);
  const width = block.reduce((widest, row) => Math.max(widest, row.length), 0);
  const start = cursor.block[0][0];
  const columns = sheet.columns.slice(start.column, start.column + width);
  /** @type {(text: string) => string} */
  const label = (text) => text.replace(/\s*\(.*/, "").toLowerCase();
  const isHeading = block[0].some(
    (text, i) =>
      (columns[i]?.numeric && /^\p{L}\D{2}/u.test(text) && !/\d/.test(label(text))) ||
      sheet.columns.some((c) => label(c.heading) === label(text)),
  );
  if (block.length > 1 && width > 1 && isHeading) {
    preview(text);
  } else if (block.length === 1 && width === 1) {
    cursor.fill(block[0][0]);
  } else if (columns.length < width) {
    say(`Nothing was pasted: the block has ${width} columns, and there are ${columns.length} from here.`);
  } else if (start.column === 0) {
    preview(formatBlock([columns.map((column) => column.heading), ...block]));
  } else if (start.row + block.length > sheet.rows.length) {
    say(
      `Nothing was pasted: the block has ${block.length} rows, and this page has ${sheet.rows.length - start.row} from here. Show more rows, or copy the names and headings too.`,
    );
  } else {
    /** @type {[Place, string][]} */
    const entries = block.flatMap((row, i) =>
      row.map((text, j) => /** @type {[Place, string]} */ ([{ row: start.row + i, column: start.column + j }, text])),
    );
    const skipped = sheet.write(entries);
    cursor.moveTo({ row: start.row + block.length - 1, column: start.column + width - 1 });
    cursor.moveTo(start, true);
    say(skipped > 0 ? `${skipped} of the pasted cells fell on columns that cannot be edited here, and were left out.` : "");
  }
}

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 * @param {KeyboardEvent} event
 * @returns {(() => unknown) | undefined} what the key does, if anything
 */
function command(sheet, cursor, { key, shiftKey: shift, ctrlKey, metaKey, altKey }) {
  const control = (ctrlKey || metaKey) && !altKey;
  const back = shift ? -1 : 1;
  const step = control ? sheet.rows.length + sheet.columns.length : 1;
  /** @type {(text: string) => void} */
  const edit = (text) => say(cursor.open(text) ? "" : "This cell is calculated, or is edited on its row's own page.");
  /** @type {Record<string, () => unknown>} */
  const keys = cursor.editor
    ? {
        Enter: () => cursor.moveBy(back, 0),
        Tab: () => cursor.moveBy(0, back),
        Escape: () => {
          cursor.close(false);
          cursor.moveBy(0, 0);
        },
        ...(cursor.editor.list ? {} : { ArrowDown: () => cursor.moveBy(1, 0), ArrowUp: () => cursor.moveBy(-1, 0) }),
      }
    : {
        ArrowDown: () => cursor.moveBy(step, 0, shift),
        ArrowUp: () => cursor.moveBy(-step, 0, shift),
        ArrowRight: () => cursor.moveBy(0, step, shift),
        ArrowLeft: () => cursor.moveBy(0, -step, shift),
        PageDown: () => cursor.moveBy(15, 0, shift),
        PageUp: () => cursor.moveBy(-15, 0, shift),
        Home: () => cursor.moveBy(0, -sheet.columns.length, shift),
        End: () => cursor.moveBy(0, sheet.columns.length, shift),
        Enter: () => edit(sheet.text(cursor.active)),
        F2: () => edit(sheet.text(cursor.active)),
        Delete: () => cursor.fill(""),
        Backspace: () => cursor.fill(""),
        " ": () => tick(sheet, cursor),
        "^z": () => (shift ? sheet.redo() : sheet.undo()),
        "^y": () => sheet.redo(),
        "^d": () =>
          sheet.write(cursor.block.flat().map((place) => [place, sheet.text({ row: cursor.block[0][0].row, column: place.column })])),
      };
  if (control && key === "s") {
    return () => {
      cursor.close(true);
      sheet.at(cursor.active).element.closest("form")?.requestSubmit();
    };
  }
  const action = keys[control && key.length === 1 ? `^${key.toLowerCase()}` : key];
  if (!action && (key.length === 1 || key === "Dead" || key === "Process") && !control && !cursor.editor) {
    edit(""); // the browser then types the key into the editor
  }
  return action;
}

/**
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 */
function tick(sheet, cursor) {
  for (const [place] of cursor.block) {
    sheet.at(place).element.parentElement?.querySelector("input")?.click();
  }
}

/** @param {HTMLFormElement} form */
function followTicks(form) {
  const boxes = [...form.querySelectorAll("input")].filter((box) => box.name === "rows");
  const [field, value] = [form.elements.namedItem("field"), form.elements.namedItem("value")];
  /** @param {EventTarget | null} changed */
  const update = (changed) => {
    if (changed instanceof HTMLInputElement && changed.id === "tick-page") {
      for (const box of boxes) {
        box.checked = changed.checked;
      }
    }
    document.getElementById("ticked")?.replaceChildren(`${boxes.filter((box) => box.checked).length} ticked`);
    if (field instanceof HTMLSelectElement && value instanceof HTMLInputElement) {
      value.setAttribute("list", `choices.${field.value}`);
      value.value = form.querySelector("input:checked") ? value.value : "";
    }
  };
  form.addEventListener("change", (event) => update(event.target));
  update(null);
}

if (form instanceof HTMLFormElement && sheet && cursor) {
  followTicks(form);
  // Arrow keys reach every row, so Tab need not stop at each one's box and links.
  form.addEventListener("focusin", (event) => {
    const row = sheet.placeOf(event.target) && sheet.at(cursor.active).element.parentElement;
    for (const stop of row ? form.querySelectorAll("tbody :is(a, [name=rows])") : []) {
      stop.setAttribute("tabindex", row?.contains(stop) ? "0" : "-1");
    }
  });
  form.addEventListener("keydown", (event) => {
    const inCell = event.target === cursor.editor || event.target === sheet.at(cursor.active).element;
    const action = inCell && !event.isComposing ? command(sheet, cursor, event) : undefined;
    if (action) {
      event.preventDefault();
      action();
    }
  });
  form.addEventListener("mousedown", (event) => {
    const place = sheet.placeOf(event.target);
    if (place && event.button === 0 && event.target === sheet.at(place).element) {
      event.preventDefault();
      // A second click, or a second tap on a tablet, edits.
      if (document.activeElement === event.target && !event.shiftKey) {
        cursor.moveTo(place);
        cursor.open(sheet.text(place));
      } else {
        cursor.moveTo(place, event.shiftKey);
      }
    }
  });
  form.addEventListener("mouseover", (event) => {
    const place = sheet.placeOf(event.target);
    if (place && event.buttons === 1 && document.activeElement === sheet.at(cursor.active).element) {
      cursor.moveTo(place, true);
    }
  });
  document.addEventListener("copy", (event) => {
    if (document.activeElement === sheet.at(cursor.active).element) {
      event.preventDefault();
      const text = (/** @type {Place} */ place) => sheet.at(place).typed ?? (sheet.at(place).saved || sheet.at(place).shown);
      event.clipboardData?.setData("text/plain", formatBlock(cursor.block.map((row) => row.map(text))));
    }
  });
}

document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const isBlock = /[\t\n]/.test(text.trim());
  if (sheet && cursor && sheet.placeOf(document.activeElement) && (isBlock || !cursor.editor) && text !== "") {
    event.preventDefault();
    cursor.close(false);
    paste(sheet, cursor, text);
  } else if (isBlock && !(document.activeElement instanceof HTMLInputElement)) {
    event.preventDefault();
    preview(text);
  }
});
