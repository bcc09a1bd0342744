// Edits a table's list in place, as a spreadsheet would. The server reads and checks every value.

import { Cursor } from "./cursor.js";
import { followKeys } from "./keys.js";
import { followMouse } from "./mouse.js";
import { followClipboard } from "./paste.js";
import { Sheet } from "./sheet.js";
import { followTicks } from "./ticks.js";
import { followSaves } from "./unanswered.js";

const form = document.querySelector("form#sheet");
const sheet = form instanceof HTMLFormElement ? new Sheet(form) : null;
const cursor = sheet?.rows.length ? new Cursor(sheet) : null;

followClipboard(sheet, cursor);

if (sheet && cursor) {
  followTicks(sheet.form);
  followKeys(sheet, cursor);
  followMouse(sheet, cursor);
  sheet.form.addEventListener("submit", () => cursor.close(true));
  followSaves(sheet);
  // Arrow keys reach every row, so Tab need not stop at each one's box and links on its way out.
  sheet.form.addEventListener("focusin", (event) => {
    const row = sheet.placeOf(event.target) && sheet.at(cursor.active).element.parentElement;
    for (const stop of row ? sheet.form.querySelectorAll("tbody :is(a, [name=rows])") : []) {
      stop.setAttribute("tabindex", row?.contains(stop) ? "0" : "-1");
    }
  });
}
