// One input of the side panel, made from a column's description, for one row or for many.

import { display, editable, make, write } from "./dom.js";
import { setField } from "./edits.js";
import { Refusal, same } from "./model.js";
import { ask, Failure } from "./server.js";

/** @import {Editor} from "./editor.js" */
/** @import {Column} from "./types.js" */

export class Field {
  /** The control holds something that the model has not taken. */ dirty = false;
  /** Why it was not taken. */ problem = "";
  /** @type {string | null} The text that the server is reading. */ #sent = null;

  /** @param {Editor} editor @param {string} table @param {Column} column @param {number[]} keys */
  constructor(editor, table, column, keys) {
    this.editor = editor;
    this.table = table;
    this.column = column;
    this.keys = keys;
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
    this.control.addEventListener("input", () => {
      this.dirty = true;
    });
    this.control.addEventListener("change", () => this.commit());
    this.control.addEventListener("blur", () => this.commit());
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

  /** Drops what was typed. */
  revert() {
    [this.dirty, this.problem] = [false, ""];
    this.refresh();
  }

  refresh() {
    const { control, column, editor } = this;
    const rows = this.keys.flatMap((key) => editor.model.rows.get(key) ?? []);
    if (rows.length === 0) return;
    const problem = this.problem || (rows.length === 1 ? (editor.faults.get(rows[0].key)?.[column.name] ?? "") : "");
    write(this.fault, problem);
    control.ariaInvalid = problem ? "true" : null;
    control.classList.toggle(
      "edited",
      rows.some((row) => !same((editor.model.saved.get(row.key)?.v ?? editor.model.defaults[row.table])[column.name], row.v[column.name])),
    );
    if (this.dirty) return;
    const value = rows[0].v[column.name];
    const various = rows.some((row) => !same(row.v[column.name], value));
    if (control instanceof HTMLSelectElement) {
      control.selectedIndex = various ? control.length - 1 : (column.options?.findIndex(([option]) => option === value) ?? -1);
    } else if (control instanceof HTMLInputElement && column.kind === "flag") {
      [control.checked, control.indeterminate] = [value && !various, various];
    } else {
      const text = various ? "" : column.kind === "element" ? (editor.model.rows.get(value)?.v.id ?? "") : editable(column, value);
      const inForce = rows.length === 1 && !editor.results.outdated ? editor.results.value(rows[0], column.name) : null;
      control.placeholder = various ? "Various" : inForce === null ? "" : display(column, inForce, false);
      if (control.value !== text) control.value = text;
    }
  }

  /** Hands what the control holds to the model. Fields are taken in the order in which they were left. */
  commit() {
    const { control, editor, column } = this;
    if (!this.dirty || this.#sent === control.value) return;
    this.#sent = control.value;
    const [text, reading] = [control.value, this.#read()];
    reading.catch(() => {}); // it is awaited below, once earlier fields are done
    editor.typing = editor.typing.then(async () => {
      try {
        const value = await reading;
        [this.dirty, this.problem] = [control.value !== text, ""];
        editor.change(`setting “${column.label}”`, (m) => {
          for (const key of this.keys) setField(m, key, column.name, value, editor.results.value(m.get(key), "size"));
        });
        for (const key of this.keys) editor.faults.delete(key);
      } catch (error) {
        const refused = error instanceof Refusal || (error instanceof Failure && error.status === 422);
        [this.dirty, this.problem] = [true, error instanceof Error ? error.message : ""];
        const rows = this.keys.flatMap((key) => editor.model.rows.get(key) ?? []);
        const where = rows.length === 1 ? editor.model.title(rows[0]) : "the selection";
        if (!refused) editor.report(error);
        else if (!control.isConnected)
          editor.show(`typed-${this.keys[0]}`, "error", `“${text}” was not taken for ${where}. ${this.problem}`);
      } finally {
        this.#sent = null;
        this.refresh();
      }
    });
  }

  /** @returns {Promise<unknown>} */
  async #read() {
    const { control, column, editor } = this;
    if (control instanceof HTMLSelectElement) return column.options?.[control.selectedIndex][0];
    if (control instanceof HTMLInputElement && column.kind === "flag") return control.checked;
    if (column.kind === "element") {
      const node = editor.model.all("nodes").find((row) => row.v.id === control.value.trim());
      if (!node) throw new Refusal(`There is no node called “${control.value.trim()}”.`);
      return node.key;
    }
    const form = new URLSearchParams({ table: this.table, field: column.name, text: control.value });
    const { value } = await ask(editor.page, "read", { rev: editor.model.inputs.revision }, form);
    return value ?? column.default;
  }
}
