// What has been typed or chosen in the panel and is not in the model yet. It belongs to rows and not to the panel's
// controls, so it outlasts the selection, and the draft keeps it.

import { button, make } from "./dom.js";
import { setField } from "./edits.js";
import { Refusal, same } from "./model.js";
import { Failure, readValue } from "./server.js";

/** @import {Editor} from "./editor.js" */
/** @typedef {{table: string, field: string, keys: number[]}} Place */

/**
 * @typedef {object} Reading
 * @property {string} text
 * @property {unknown} [value] That of a list or a tick, which needs no reading.
 * @property {string} units The system that the field was labelled in.
 * @property {string} symbol
 * @property {"open" | "left" | "unread" | "refused"} state Open is still being typed. Unread did not reach the server.
 * @property {string} problem
 */
/** @typedef {Place & Reading} Entry */

const RETRY_MS = 3000;

export class Typed {
  /** @type {Entry[]} In the order in which they take effect. */ entries = [];
  /** @type {Promise<void> | null} */ reading = null;
  /** @type {(place: Place) => void} Brings a field into view. */ show = () => {};
  #timer = 0;
  /** @type {unknown[]} What the message over the map was made from. */ #listed = [];

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    editor.on(["typed"], () => this.#listStuck());
    for (const name of ["online", "focus"]) window.addEventListener(name, () => this.#retry());
  }

  /** The entries that the user must mend or drop, or that wait for the network. */
  get stuck() {
    return this.entries.filter((entry) => entry.problem);
  }

  /** The newest entry for a field. @param {Place} place */
  at({ table, field, keys }) {
    return this.entries.findLast((entry) => entry.table === table && entry.field === field && same(entry.keys, keys));
  }

  /** @param {Place} place @param {string} text @param {unknown} [value] */
  write(place, text, value) {
    const { model } = this.editor;
    const last = this.at(place);
    const symbol = model.column(place.table, place.field)?.symbol ?? "";
    this.entries = this.entries.filter((entry) => entry !== last || (last.state === "left" && !last.problem));
    this.entries.push({ ...place, text, value, units: model.inputs.units, symbol, state: "open", problem: "" });
    this.editor.emit("typed");
  }

  /** @param {Entry[]} entries */
  drop(...entries) {
    this.entries = this.entries.filter((entry) => !entries.includes(entry));
    this.editor.emit("typed");
    this.#retry();
  }

  /** Hands all that is typed to the model. Returns the wait for that, or null if there is none. */
  commit() {
    for (const entry of this.entries) if (entry.state === "open") entry.state = "left";
    return this.#retry();
  }

  #retry() {
    clearTimeout(this.#timer);
    for (const entry of this.entries) if (entry.state === "unread") entry.state = "left";
    if (this.#next) this.reading ??= this.#readAll();
    return this.reading;
  }

  get #next() {
    return this.entries.find((entry) => entry.state === "left");
  }

  async #readAll() {
    try {
      for (let entry = this.#next; entry; entry = this.#next) await this.#take(entry);
    } finally {
      this.reading = null;
    }
  }

  /** @param {Entry} entry */
  async #take(entry) {
    const { editor } = this;
    try {
      const value = await this.#read(entry);
      if (!this.entries.includes(entry)) return;
      editor.apply(`setting “${editor.model.column(entry.table, entry.field)?.label}”`, (m) => {
        for (const key of entry.keys) setField(m, key, entry.field, value, editor.results.value(m.get(key), "size"));
      });
      for (const key of entry.keys) editor.faults.delete(key);
      this.entries = this.entries.filter((each) => each !== entry);
    } catch (error) {
      if (error instanceof Failure && error.status !== 422) this.#postpone(error);
      else if (this.at(entry) === entry) Object.assign(entry, { state: "refused", problem: Object(error).message });
      else this.entries = this.entries.filter((each) => each !== entry);
      if (!(error instanceof Failure || error instanceof Refusal)) reportError(error);
    }
    editor.emit("typed");
    editor.emit("selection");
  }

  /** Later entries wait too, since one may overrule another, as a size does a bore. @param {Failure} failure */
  #postpone(failure) {
    const problem = `This has not been read yet, and will be tried again. ${failure.message}`;
    for (const entry of this.entries) if (entry.state === "left") Object.assign(entry, { state: "unread", problem });
    if (failure.status === 401) this.editor.report(failure);
    this.#timer = setTimeout(() => this.#retry(), RETRY_MS);
  }

  /** @param {Entry} entry */
  async #read({ table, field, text, value, units }) {
    const { model, page } = this.editor;
    const column = model.column(table, field);
    if (value !== undefined) return value;
    if (column?.kind !== "element") return (await readValue(page, { table, field, text, units })) ?? column?.default;
    const node = model.all("nodes").find((row) => row.v.id === text.trim());
    if (!node) throw new Refusal(`There is no node called “${text.trim()}”.`);
    return node.key;
  }

  /** Lists the stuck entries again, in case their message was dismissed. */
  remind() {
    this.#listed = [];
    this.#listStuck();
  }

  #listStuck() {
    const { editor, stuck } = this;
    const { model } = editor;
    const lines = stuck.map(({ table, field, keys, text, symbol, problem }) => {
      const row = keys.length === 1 && model.rows.get(keys[0]);
      const label = `${model.column(table, field)?.label}${symbol && ` (${symbol})`}`;
      return `“${text}” for ${label} of ${row ? model.title(row) : `${keys.length} ${table}`}: ${problem} `;
    });
    const listing = stuck.flatMap((entry) => [entry, entry.problem]);
    if (same(this.#listed, listing)) return;
    this.#listed = listing;
    const items = stuck.map((entry, i) => {
      const show = button({ label: "Show", run: () => editor.turns.inOrder(() => this.show(entry)) });
      return make("li", {}, lines[i], show, " ", button({ label: "Drop it", run: () => this.drop(entry) }));
    });
    editor.show("typed", "error", ...(items.length > 0 ? [make("ul", {}, ...items)] : []));
  }
}
