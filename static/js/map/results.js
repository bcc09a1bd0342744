// The results on show: those of a design case, of a time in the run, or of a preview.

import { ask, atRevision } from "./server.js";

/** @import {Editor} from "./editor.js" */
/** @import {Step} from "./model.js" */
/** @import {Legend, ResultSet, Row} from "./types.js" */

export class Results {
  /** @type {ResultSet | null} The revision's own. */ #saved = null;
  /** @type {{set: ResultSet, step: Step | undefined} | null} With the edit after which it was calculated. */ #preview = null;
  /** @type {Record<string, Legend> | undefined} */ #runLegends;
  /** @type {WeakMap<ResultSet, Map<number, number>>} Each row's place in its table's lists. */ #places = new WeakMap();
  /** @type {number | null} The time of the revision's results, in seconds. Null is the design case. */ #time = null;
  #requests = 0;

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
  }

  get previewing() {
    return this.#preview !== null && this.editor.model.edits.length > 0;
  }

  get set() {
    return this.previewing && this.#preview ? this.#preview.set : this.#saved;
  }

  get time() {
    return this.previewing ? null : this.#time;
  }

  /** The results do not belong to the network as it now stands. */
  get outdated() {
    const { model } = this.editor;
    return model.edits.length > 0 && (this.#preview === null || this.#preview.step !== model.done.at(-1));
  }

  /** @param {Row} row @param {string} name @returns {any} */
  value(row, name, set = this.set) {
    const place = set ? this.#places.get(set)?.get(row.key) : undefined;
    return place === undefined ? null : (set?.tables[row.table][name]?.[place] ?? null);
  }

  /** @param {ResultSet} set */
  #index(set) {
    const places = new Map();
    for (const { key } of Object.values(set.tables)) for (let i = 0; i < key.length; i++) places.set(key[i], i);
    this.#places.set(set, places);
  }

  /** Shows the revision's results at a time, or for null in the design case. @param {number | null} time */
  async load(time) {
    const request = ++this.#requests;
    const { model, page } = this.editor;
    const query = {
      ...atRevision(page, model.inputs.revision),
      case: page.case,
      time,
      legends: time === null || this.#runLegends ? null : "yes",
    };
    /** @type {ResultSet | null} */
    const set = await ask(page, "results", query);
    if (request !== this.#requests) return;
    if (set) {
      if (time !== null) set.legends = this.#runLegends ??= set.legends;
      this.#index(set);
    }
    [this.#saved, this.#time] = [set, time];
    this.editor.emit("results");
  }

  /** Forgets everything, for another revision. */
  clear() {
    [this.#saved, this.#preview, this.#runLegends, this.#time] = [null, null, undefined, null];
    this.#requests++;
  }

  /** @param {ResultSet} set @param {Step | undefined} step */
  showPreview(set, step) {
    this.#index(set);
    this.#preview = { set, step };
    this.editor.emit("results");
  }
}
