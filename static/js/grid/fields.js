// Makes the fields of forms safe for a spreadsheet's habits: pasted cells, a click and then typing, and Enter.

import { isFromCells, parseBlock } from "./clipboard.js";

export const oneValueOnly = "Nothing was pasted: that is several cells, and this field takes one.";

/** @param {string} text */
export function filledCells(text) {
  return parseBlock(text)
    .flat()
    .filter((cell) => cell !== "");
}

export function followFields() {
  window.addEventListener("paste", refuseSeveralCells, { capture: true });
  document.addEventListener("paste", replaceWithCells);
  document.addEventListener("keydown", enterMovesDown);
  document.addEventListener("mousedown", clickSelects);
}

/** @param {Event} event */
function gridField({ target }) {
  return target instanceof HTMLInputElement && target.matches("table.grid input:not([type=checkbox])") ? target : null;
}

/**
 * A browser would join the cells with spaces, and 201 202 reads as one number.
 * @param {ClipboardEvent} event
 */
function refuseSeveralCells(event) {
  const input = event.target;
  if (!(input instanceof HTMLInputElement) || input.matches("table.grid input, .cell-editor")) {
    return;
  }
  const cells = filledCells(event.clipboardData?.getData("text/plain") ?? "");
  if (cells.length > 1 && (input.inputMode === "decimal" || cells.every((cell) => /^[-+.,]?\d/.test(cell)))) {
    event.preventDefault();
    event.stopImmediatePropagation();
    window.alert(oneValueOnly);
  }
}

/**
 * Each cell replaces a field's text, where a browser would add it to the digits that are there. In a form's grid the
 * cells fill fields from the one that they are pasted in, or the block is refused whole.
 * @param {ClipboardEvent} event
 */
function replaceWithCells(event) {
  const first = event.target;
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!(first instanceof HTMLInputElement) || !(gridField(event) || first.inputMode === "decimal") || !isFromCells(text)) {
    return;
  }
  event.preventDefault();
  const block = gridField(event) ? parseBlock(text) : [[filledCells(text)[0] ?? ""]];
  const fields = block.flatMap((texts, down) =>
    texts.map((text, across) => ({ text, input: down + across === 0 ? first : fieldFrom(first, down, across) })),
  );
  if (fields.some(({ input }) => !input)) {
    window.alert("That block does not fit here. Save the form, then use its link to import or paste.");
    return;
  }
  for (const { text, input } of fields) {
    if (input) {
      input.value = text;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }
}

/** The first click on a grid's field selects its value, so that typing replaces it. @param {MouseEvent} event */
function clickSelects(event) {
  const field = gridField(event);
  if (field && field !== document.activeElement && event.button === 0) {
    event.preventDefault();
    field.focus();
    field.select();
  }
}

/** In a grid, Enter goes on to the next row and does not save. @param {KeyboardEvent} event */
function enterMovesDown(event) {
  const field = gridField(event);
  if (field && event.key === "Enter" && !event.isComposing) {
    event.preventDefault();
    const next = fieldFrom(field, event.shiftKey ? -1 : 1, 0) ?? field;
    next.focus();
    next.select();
  }
}

/**
 * @param {HTMLInputElement} first
 * @param {number} down
 * @param {number} across
 * @returns {HTMLInputElement | null}
 */
function fieldFrom(first, down, across) {
  const [cell, row] = [first.closest("td"), first.closest("tr")];
  const other = cell && row && first.closest("table")?.rows[row.rowIndex + down]?.cells[cell.cellIndex + across];
  return other?.querySelector("input:not([type=checkbox], [type=hidden])") ?? null;
}
