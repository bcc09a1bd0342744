// Copying from a table's list, and pasting into it.

import { formatBlock, isFromCells, parseBlock } from "./clipboard.js";

/** @import { Cursor } from "./cursor.js" */
/** @import { Place, Sheet } from "./sheet.js" */

/**
 * @param {Sheet | null} sheet is missing from an empty table
 * @param {Cursor | null} cursor
 */
export function followClipboard(sheet, cursor) {
  for (const type of /** @type {const} */ (["copy", "cut"])) {
    document.addEventListener(type, (event) => {
      if (!sheet || !cursor?.focused || cursor.editor) {
        return;
      }
      event.preventDefault();
      event.clipboardData?.setData("text/plain", formatBlock(cursor.block.map((row) => row.map((place) => sheet.copied(place)))));
      if (type === "cut" && !sheet.refusesEdits()) {
        sheet.say("");
        cursor.fill("");
      }
    });
  }
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (sheet && cursor?.focused) {
      if (text !== "" && (isFromCells(text) || !cursor.editor)) {
        event.preventDefault();
        paste(sheet, cursor, text);
      }
    } else if (isFromCells(text.trim()) && !(document.activeElement instanceof HTMLInputElement)) {
      event.preventDefault();
      preview(sheet, text);
    }
  });
}

/**
 * Sends a block with its headings to the import's preview, which matches rows by name and adds new ones.
 * @param {Sheet | null} sheet
 * @param {string} text
 */
function preview(sheet, text) {
  const pasted = document.querySelector("#paste [name=pasted]");
  if (sheet?.form.classList.contains("unsaved")) {
    sheet.say("Nothing was pasted. Save or undo your edits before pasting a block that is matched by name.");
  } else if (pasted instanceof HTMLInputElement) {
    pasted.value = text;
    pasted.form?.requestSubmit();
  }
}

/**
 * A block that is refused leaves everything as it was, the open editor too.
 * @param {Sheet} sheet
 * @param {Cursor} cursor
 * @param {string} text
 */
function paste(sheet, cursor, text) {
  if (sheet.refusesEdits()) {
    return;
  }
  const block = parseBlock(text);
  const width = block[0].length;
  const start = cursor.block[0][0];
  const columns = sheet.columns.slice(start.column, start.column + width);
  const rowsLeft = sheet.rows.length - start.row;
  const isHeaded = block.length > 1 && startsWithHeadings(sheet, block, start);
  const namesItsRows = block.length <= rowsLeft && block.every(([name], i) => name === sheet.copied({ row: start.row + i, column: 0 }));
  sheet.say("");
  if (block.length === 1 && width === 1) {
    pasteValue(cursor, block[0][0]);
  } else if (isHeaded && width > 1) {
    preview(sheet, text);
  } else if (isHeaded) {
    sheet.say(`Nothing was pasted: “${block[0][0]}” is a heading. Copy the values alone, or the names beside them too.`);
  } else if (columns.length < width) {
    sheet.say(`Nothing was pasted: the block has ${width} columns, and there are ${columns.length} from here.`);
  } else if (start.column === 0 && !namesItsRows) {
    preview(sheet, formatBlock([columns.map((column) => column.heading), ...block]));
  } else if (block.length > rowsLeft) {
    sheet.say(
      `Nothing was pasted: the block has ${block.length} rows, and this page has ${rowsLeft} from here. Show more rows, or copy the names and headings too.`,
    );
  } else {
    cursor.close(false);
    sheet.paste(block.flatMap((row, i) => row.map((text, j) => [{ row: start.row + i, column: start.column + j }, text])));
    cursor.moveTo({ row: start.row + block.length - 1, column: start.column + width - 1 });
    cursor.moveTo(start, true);
  }
}

/**
 * @param {Cursor} cursor
 * @param {string} text
 */
function pasteValue(cursor, text) {
  if (cursor.editor) {
    cursor.retype(text);
  } else {
    cursor.fill(text, true);
  }
}

/**
 * @param {Sheet} sheet
 * @param {string[][]} block
 * @param {Place} start
 */
function startsWithHeadings(sheet, [first], start) {
  const label = (/** @type {string} */ text) => text.replace(/\s*\(.*/, "").toLowerCase();
  const isWord = (/** @type {string} */ text) => /^\p{L}\D{2}/u.test(text) && !/\d/.test(label(text));
  return first.some((text, i) => {
    const column = sheet.columns[start.column + i];
    // In a single column, a word among numbers may be only a slip, which the save will point at.
    const overNumbers = first.length > 1 && column?.numeric && isWord(text);
    const isOwnValue = column && text === sheet.copied({ row: start.row, column: start.column + i });
    return !isOwnValue && (overNumbers || sheet.columns.some((c) => label(c.heading) === label(text)));
  });
}
