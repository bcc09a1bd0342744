// One input of the side panel, made from a column's description, for one row or for many.

import { display, editable, make, write } from "./dom.js";
import { same } from "./model.js";

/** @import {Editor} from "./editor.js" */
/** @import {Column} from "./types.js" */

export class Field {
  /** @param {Editor} editor @param {string} table @param {Column} column @param {number[]} keys */
  constructor(editor, table, column, keys) {
    this.editor = editor;
    this.table = table;
    this.column = column;
    this.place = { table, field: column.name, keys };
    const id = `map-field-${column.name}`;
    this.control = Object.assign(this.#control(), { id, disabled: !editor.page.editable, title: column.help });
    this.fault = make("p", { className: "fault", id: `${id}-fault` });
    this.control.setAttribute("aria-describedby", this.fault.id);
    const label = make("label", { htmlFor: id, title: column.help }, column.symbol ? `${column.label} (${column.symbol})` : column.label);
    const help = column.help && make("p", { className: "help" }, column.help);
    this.element = make(
      "div",
      { className: column.kind === "flag" ? "map-field flag" : "map-field" },
      label,
      this.control,
      help,
      this.fault,
    );
    if (column.options || column.kind === "flag") this.control.addEventListener("change", () => this.#choose());
    else this.control.addEventListener("input", () => editor.typed.write(this.place, this.control.value));
    this.refresh();
  }

  #control() {
    const { kind, options } = this.column;
    if (options)
      return make(
        "select",
        {},
        ...options.map(([, label]) => make("option", {}, label || "–")),
        make("option", { hidden: true }, "Various"),
      );
    if (kind === "flag") return make("input", { type: "checkbox" });
    if (kind === "lines") return make("textarea");
    return make("input", { autocomplete: "off", inputMode: kind === "number" ? "decimal" : "text" });
  }

  /** What has been typed here, and the model has not taken. */
  get entry() {
    return this.editor.typed.at(this.place);
  }

  #choose() {
    const { control, column, editor } = this;
    const ticked = control instanceof HTMLInputElement && control.checked;
    const [value, text] =
      control instanceof HTMLSelectElement ? (column.options ?? [])[control.selectedIndex] : [ticked, ticked ? "yes" : "no"];
    editor.turns.inOrder(() => {
      editor.typed.write(this.place, text, value);
      editor.typed.commit();
    });
  }

  /** Drops what was typed, unless it is on its way to the model. */
  revert() {
    const { entry } = this;
    if (entry && (entry.state === "open" || entry.problem)) this.editor.typed.drop(entry);
  }

  /** Commits on the way out. A field that said "Various" and is still empty clears its rows only by Enter. */
  leave() {
    const untouched = this.entry?.state === "open" && this.entry.text === "" && this.control.getAttribute("placeholder") === "Various";
    if (untouched) this.revert();
    this.editor.typed.commit();
  }

  refresh() {
    const { control, column, editor, entry } = this;
    const rows = this.place.keys.flatMap((key) => editor.model.rows.get(key) ?? []);
    if (rows.length === 0) return;
    const problem = entry?.problem || (rows.length === 1 ? (editor.faults.get(rows[0].key)?.[column.name] ?? "") : "");
    write(this.fault, problem);
    control.ariaInvalid = problem ? "true" : null;
    const { saved, defaults } = editor.model;
    const edited = rows.some((row) => !same((saved.get(row.key)?.v ?? defaults[row.table])[column.name], row.v[column.name]));
    control.classList.toggle("edited", edited || entry !== undefined);
    const value = entry?.value === undefined ? rows[0].v[column.name] : entry.value;
    const various = entry?.value === undefined && rows.some((row) => !same(row.v[column.name], value));
    if (control instanceof HTMLSelectElement) {
      control.selectedIndex = various ? control.length - 1 : (column.options?.findIndex(([option]) => option === value) ?? -1);
    } else if (control instanceof HTMLInputElement && column.kind === "flag") {
      [control.checked, control.indeterminate] = [value && !various, various];
    } else {
      const inForce = rows.length === 1 && !editor.results.outdated ? editor.results.value(rows[0], column.name) : null;
      control.placeholder = various ? "Various" : inForce === null ? "" : display(column, inForce, false);
      setText(control, this.#typedText() ?? (various ? "" : this.#text(value)));
    }
  }

  /** A bare number that was typed under another unit is shown with that unit. */
  #typedText() {
    const { entry, column } = this;
    return entry && entry.symbol !== column.symbol && /[\d.,]\s*$/.test(entry.text) ? `${entry.text} ${entry.symbol}` : entry?.text;
  }

  /** @param {any} value */
  #text(value) {
    return this.column.kind === "element" ? (this.editor.model.rows.get(value)?.v.id ?? "") : editable(this.column, value);
  }
}

/**
 * Text that was selected whole stays so, or the next key would be added to it.
 * @param {HTMLInputElement | HTMLTextAreaElement} box @param {string} text
 */
function setText(box, text) {
  if (box.value === text) return;
  const whole = document.activeElement === box && box.selectionStart === 0 && box.selectionEnd === box.value.length;
  box.value = text;
  if (whole) box.select();
}
