// Pasting a spreadsheet's cells into the fields of a row's form.

import { isFromCells, parseBlock } from "./clipboard.js";

/**
 * Each cell replaces a field's text, from the one that it is pasted in, or the block is refused whole. Left to itself,
 * a browser would add the cells to the digits that are there.
 * @param {ClipboardEvent} event
 */
export function pasteIntoFields(event) {
  const first = event.target;
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (!(first instanceof HTMLInputElement) || !first.matches("table.grid input, form [inputmode=decimal]") || !isFromCells(text)) {
    return;
  }
  event.preventDefault();
  const fields = parseBlock(text).flatMap((texts, down) => texts.map((text, across) => ({ text, input: fieldFrom(first, down, across) })));
  if (fields.some(({ input }) => !input)) {
    const inGrid = first.closest("table.grid");
    window.alert(
      inGrid
        ? "That block does not fit here. Save the form, then use its link to import or paste."
        : "That is several cells, and this field takes one.",
    );
    return;
  }
  for (const { text, input } of fields) {
    if (input) {
      input.value = text;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }
}

/**
 * @param {HTMLInputElement} first
 * @param {number} down
 * @param {number} across
 * @returns {HTMLInputElement | null}
 */
function fieldFrom(first, down, across) {
  const cell = first.closest("td");
  const row = first.closest("tr");
  const table = first.closest("table");
  if (!cell || !row || !table?.matches(".grid")) {
    return down === 0 && across === 0 ? first : null;
  }
  return (
    table.rows[row.rowIndex + down]?.cells[cell.cellIndex + across]?.querySelector("input:not([type=checkbox], [type=hidden])") ?? null
  );
}
