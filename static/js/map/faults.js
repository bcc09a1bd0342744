// The list of what the server has refused in the edits.

import { button, capital, make } from "./dom.js";
import { restore } from "./edits.js";

/** @import {Editor} from "./editor.js" */
/** @import {Fault} from "./types.js" */

/** @param {Editor} editor @param {Fault[]} faults @param {string} what As in "saved". */
export function showFaults(editor, faults, what = "") {
  const { model, turns, typed } = editor;
  const named = new Map([...model.saved.values(), ...model.rows.values()].map((row) => [`${row.table} ${row.v.id}`, row]));
  editor.faults = new Map();
  editor.show("refusal");
  const items = faults.map(({ table, id, field = "", message }) => {
    const row = table === "map_settings" ? undefined : named.get(`${table} ${id}`);
    if (!row) return make("li", {}, `${capital(`${table} ${id}`.replace("_", " "))}: ${message}`);
    editor.faults.set(row.key, { ...editor.faults.get(row.key), [field]: message });
    const action = model.rows.has(row.key)
      ? { label: "Show", run: () => turns.inOrder(() => typed.show({ table: row.table, field, keys: [row.key] })) }
      : { label: "Bring it back", run: () => turns.afterTyping(() => bringBack(editor, row.key)) };
    return make("li", {}, `${capital(model.title(row))}: ${message} `, button(action));
  });
  const all = editor.faults.size > 1 && button({ label: "Select them all", run: () => turns.afterTyping(() => selectFaulty(editor)) });
  const content = [`The edits cannot be ${what} yet. `, all || "", make("ul", {}, ...items)];
  editor.show("faults", "error", ...(items.length > 0 ? content : []));
  editor.emit("selection");
}

/** @param {Editor} editor */
function selectFaulty(editor) {
  editor.reveal([...editor.faults.keys()]);
}

/** @param {Editor} editor @param {number} key */
function bringBack(editor, key) {
  if (!editor.edit("bringing it back", (m) => restore(m, key))) return;
  editor.faults.delete(key);
  if (editor.faults.size === 0) editor.show("faults");
  editor.reveal([key]);
}
