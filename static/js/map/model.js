// The network as it stands on the map: a revision's rows, the edits made on them, and their history.

import { boxOf, Projection, pairs } from "./geometry.js";

/** @import {Edit, Inputs, Point, Row, Values} from "./types.js" */
/** @typedef {{label: string, before: Map<number, Row | undefined>, after: Map<number, Row | undefined>}} Step */

/** An edit that cannot be made, with the reason for the user. */
export class Refusal extends Error {}

/** @param {any} a @param {any} b @returns {boolean} */
export function same(a, b) {
  if (!Array.isArray(a) && !Array.isArray(b)) return a === b;
  return (a ?? []).length === (b ?? []).length && (a ?? []).every((/** @type {unknown} */ v, /** @type {number} */ i) => v === b[i]);
}

/** @param {Row} row */
export function isLink(row) {
  return "from" in row.v;
}

export class Model {
  /** @type {Map<number, Row>} */ rows = new Map();
  /** @type {Step[]} */ done = [];
  /** @type {Step[]} */ undone = [];
  /** @type {Map<number, Row | undefined>} The rows as they were before the change under way. */ #journal = new Map();
  /** @type {Set<number>} */ #touched = new Set();
  /** @type {Edit[] | null} */ #edits = null;
  #lastKey = 0;

  /** @param {Inputs} inputs */
  constructor(inputs) {
    this.inputs = inputs;
    this.tables = Object.fromEntries(inputs.tables.map((t) => [t.name, t]));
    /** @type {Record<string, Values>} */
    this.defaults = Object.fromEntries(inputs.tables.map((t) => [t.name, Object.fromEntries(t.columns.map((c) => [c.name, c.default]))]));
    for (const t of inputs.tables) {
      for (const { key, ...given } of t.rows) this.rows.set(key, { key, table: t.name, v: { ...this.defaults[t.name], ...given } });
    }
    this.saved = new Map(this.rows);
    this.settingsKey = this.all("map_settings")[0].key;
    this.projection = this.#project();
    const box = boxOf(this.all("nodes").map((n) => this.place(n)));
    const extent = Math.max(box.right - box.left, box.top - box.bottom);
    // Centimetres, unless the whole drawing is so small that it needs more.
    this.decimals = extent > 0 ? Math.min(9, Math.max(2, 5 - Math.ceil(Math.log10(extent)))) : 2;
  }

  /** @param {number} key */
  get(key) {
    const row = this.rows.get(key);
    if (!row) throw new Refusal("That element is no longer there.");
    return row;
  }

  get settings() {
    return this.get(this.settingsKey).v;
  }

  /** @param {string} table */
  all(table) {
    return [...this.rows.values()].filter((row) => row.table === table);
  }

  /** @param {Set<number>} nodes */
  linksAt(nodes) {
    return [...this.rows.values()].filter((row) => nodes.has(row.v.from) || nodes.has(row.v.to));
  }

  /** @param {string} table @param {string} name */
  column(table, name) {
    return this.tables[table].columns.find((c) => c.name === name);
  }

  /** As in "pipe P1". @param {Row} row */
  title(row) {
    if (row.key === this.settingsKey) return "the map's settings";
    return `${row.table === "nodes" ? row.v.kind : this.tables[row.table].noun} ${row.v.id}`;
  }

  /** A node's coordinates: its own, or those of the automatic layout. @param {Row} node @returns {Point} */
  place(node) {
    return node.v.x !== null && node.v.y !== null ? [node.v.x, node.v.y] : (this.inputs.laidOut[node.key] ?? [0, 0]);
  }

  /** A link's line in the project's coordinates. Bends mean nothing beside an end that was laid out. @param {Row} link */
  course(link) {
    const [from, to] = [this.get(link.v.from), this.get(link.v.to)];
    return [this.place(from), ...(from.v.x === null || to.v.x === null ? [] : pairs(link.v.vertices)), this.place(to)];
  }

  /** The coordinates to store for a place on the plane. @param {Point} at @returns {Point} */
  coordinates(at) {
    const [x, y] = this.projection.fromPlane(at);
    const decimals = this.projection.geographic ? 8 : this.decimals;
    return [Number(x.toFixed(decimals)), Number(y.toFixed(decimals))];
  }

  #project() {
    const offGlobe = (/** @type {Row} */ n) => Math.abs(n.v.x) > 360 || Math.abs(n.v.y) > 90;
    const [system, nodes] = [this.settings.coordinates, this.all("nodes")];
    const x = nodes.find((n) => n.v.x !== null)?.v.x ?? this.settings.plan_x;
    return new Projection(system === "degrees" && nodes.some(offGlobe) ? "metres" : system, x);
  }

  /**
   * Makes edits as one step of the history, or none of them if `make` throws.
   * @template T @param {string} label @param {() => T} make @param {boolean} measure False takes drawn lengths as they are given.
   */
  change(label, make, measure = true) {
    this.#journal = new Map();
    const before = this.#journal;
    try {
      const outcome = make();
      if (measure) this.#followMap();
      else this.projection = this.#project();
      const after = new Map([...before.keys()].map((key) => [key, this.rows.get(key)]));
      if (before.size > 0) {
        this.done.push({ label, before, after });
        this.undone = [];
      }
      return outcome;
    } catch (error) {
      this.#restore(before);
      throw error;
    }
  }

  /** @param {number} key @param {Row | undefined} row */
  put(key, row) {
    if (!this.#journal.has(key)) this.#journal.set(key, this.rows.get(key));
    this.#store(key, row);
  }

  /** @param {number} key @param {Row | undefined} row */
  #store(key, row) {
    if (row) this.rows.set(key, row);
    else this.rows.delete(key);
    this.#touched.add(key);
    this.#lastKey = Math.min(this.#lastKey, key);
    this.#edits = null;
  }

  /** @param {string} table @param {Values} values */
  add(table, values, key = this.#lastKey - 1) {
    this.put(key, { key, table, v: { ...this.defaults[table], ...values } });
    return key;
  }

  /** @param {number} key @param {Values} values */
  set(key, values) {
    const row = this.get(key);
    if (Object.keys(values).some((name) => !same(row.v[name], values[name]))) this.put(key, { ...row, v: { ...row.v, ...values } });
  }

  /** Gives a new length to each pipe that follows the map and whose course has changed, as tables.FollowMap does. */
  #followMap() {
    const was = this.projection.system;
    this.projection = this.#project();
    const changed = (/** @type {number} */ key, /** @type {string[]} */ ...fields) =>
      this.#journal.has(key) && fields.some((f) => !same(this.#journal.get(key)?.v[f], this.get(key).v[f]));
    for (const { key, v } of this.all("pipes")) {
      if (!v.length_drawn || this.get(v.from).v.x === null || this.get(v.to).v.x === null) continue;
      const moved = changed(key, "from", "to", "vertices", "length_drawn") || changed(v.from, "x", "y") || changed(v.to, "x", "y");
      if (moved || was !== this.projection.system) {
        this.set(key, { length_m: Math.max(0.01, Math.round(this.projection.lengthM(this.course(this.get(key))) * 100) / 100) });
      }
    }
  }

  /** @param {Map<number, Row | undefined>} rows */
  #restore(rows) {
    for (const [key, row] of rows) this.#store(key, row);
    this.projection = this.#project();
  }

  undo() {
    const step = this.done.pop();
    if (step) {
      this.undone.push(step);
      this.#restore(step.before);
    }
    return step;
  }

  redo() {
    const step = this.undone.pop();
    if (step) {
      this.done.push(step);
      this.#restore(step.after);
    }
    return step;
  }

  /** What differs from the revision, as the server takes it. */
  get edits() {
    this.#edits ??= [...this.#touched].flatMap((key) => this.#editOf(key) ?? []);
    return this.#edits;
  }

  /** @param {number} key @returns {Edit | null} */
  #editOf(key) {
    const [was, now] = [this.saved.get(key), this.rows.get(key)];
    if (!now) return was ? { table: was.table, key, id: was.v.id, delete: true } : null;
    const from = was?.v ?? this.defaults[now.table];
    const set = Object.fromEntries(Object.entries(now.v).filter(([name, value]) => !same(from[name], value)));
    // A length that comes alone counts as typed.
    if ("length_m" in set) set.length_drawn = now.v.length_drawn;
    return Object.keys(set).length > 0 ? { table: now.table, key, id: now.v.id ?? "", set } : null;
  }

  /** Makes again the edits that were made on this same revision. @param {Edit[]} edits */
  replay(edits) {
    const make = () => {
      for (const edit of edits) {
        if (edit.delete) this.put(edit.key, undefined);
        else if (edit.key < 0) this.add(edit.table, edit.set ?? {}, edit.key);
        else this.set(edit.key, edit.set ?? {});
      }
    };
    this.change("the restored edits", make, false);
  }

  /** Goes back to the revision, as a step that can be undone. */
  discard() {
    const make = () => {
      for (const { key } of this.edits) this.put(key, this.saved.get(key));
    };
    this.change("discarding the edits", make, false);
  }

  /** The rows whose names must differ from those of a table's. @param {string} table */
  namesakes(table) {
    return [...this.rows.values()].filter((row) => (table === "nodes" ? row.table === "nodes" : isLink(row)));
  }

  /** The next name in a series. That of a row deleted since the last save is not used again. @param {string} table @param {string} prefix */
  freeName(table, prefix) {
    return prefix + (this.lastNumber(table, prefix) + 1);
  }

  /** @param {string} table @param {string} prefix */
  lastNumber(table, prefix) {
    let last = 0;
    for (const rows of [this.rows, this.saved]) {
      for (const row of rows.values()) {
        const digits = (row.table === "nodes") === (table === "nodes") && row.v.id?.startsWith(prefix) ? row.v.id.slice(prefix.length) : "";
        if (/^\d{1,15}$/.test(digits)) last = Math.max(last, Number(digits));
      }
    }
    return last;
  }
}
