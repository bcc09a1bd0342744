// The state that every part of the map shares. Parts change it through these methods, and hear of changes through `on`.

import { Camera } from "./camera.js";
import { button, make, part } from "./dom.js";
import { boxOf } from "./geometry.js";
import { Refusal } from "./model.js";
import { Results } from "./results.js";
import { scaleDoubt } from "./scale.js";
import { Scene } from "./scene.js";
import { Failure } from "./server.js";
import { steadily } from "./steady.js";
import { Turns } from "./turns.js";
import { Typed } from "./typed.js";

/** @import {Model} from "./model.js" */
/** @import {Drag, Page, Pointer, Tool} from "./types.js" */
/** @typedef {"model" | "revision" | "frame" | "typed" | "selection" | "results" | "style" | "tool" | "view" | "overlay"} Topic */

export const MEND_FIRST = "Mend the marked field first, or press Esc in it to drop what you typed.";

export class Editor {
  camera = new Camera();
  /** @type {Set<number>} */ selection = new Set();
  /** @type {number[]} The nodes that the grade line passes through, as they were picked. */ stops = [];
  /** @type {number[]} The links of the grade line. */ path = [];
  /** @type {Map<number, Record<string, string>>} What the server refused, by row and field. */ faults = new Map();
  /** @type {Tool | null} */ tool = null;
  toolName = "";
  /** @type {Pointer | null} */ pointer = null;
  /** @type {Drag | null} */ drag = null;
  /** The view is the whole network, and stays so if the canvas changes size. */ fitted = false;
  /** The keyboard's cross is in use. */ cross = false;
  /** The panel shows the map's settings. */ background = false;
  /** What the last action did. It replaces the tool's hint. */ note = "";
  style = { colour: "nodes.pressure_m", labels: "names", arrows: true, tiles: true };
  /** @type {Map<Topic, (() => void)[]>} */ #listeners = new Map();

  /** @param {Page} page @param {Model} model */
  constructor(page, model) {
    this.page = page;
    this.model = model;
    this.scene = new Scene(model);
    this.results = new Results(this);
    this.scaleDoubt = scaleDoubt(model);
    this.typed = new Typed(this);
    this.turns = new Turns(this.typed, (waiting) => part("map", HTMLElement).classList.toggle("waiting", waiting));
  }

  /** Settles once all that was typed has been read by the server, and all that waited behind it has run. */
  get typing() {
    return this.turns.drained.then(() => this.typed.reading);
  }

  /** @param {Topic[]} topics @param {() => void} listener */
  on(topics, listener) {
    for (const topic of topics) this.#listeners.set(topic, [...(this.#listeners.get(topic) ?? []), listener]);
  }

  /** @param {Topic} topic */
  emit(topic) {
    if (topic === "view" || topic === "model") this.fitted = false;
    for (const listener of this.#listeners.get(topic) ?? []) listener();
  }

  /** Makes one step of the history, or says why it cannot be made. `make` may return the keys to select. @param {string} label @param {(m: Model) => number[] | void} make */
  edit(label, make) {
    try {
      this.change(label, make);
      return true;
    } catch (error) {
      this.report(error);
      return false;
    }
  }

  /** As `edit`, but throws its Refusal. @param {string} label @param {(m: Model) => number[] | void} make */
  change(label, make) {
    // The edit could build on the very value that is missing, as a split does on a length.
    if (this.typed.stuck.length > 0) {
      this.typed.remind();
      throw new Refusal(MEND_FIRST);
    }
    this.apply(label, make);
  }

  /** As `change`, for a typed value itself. @param {string} label @param {(m: Model) => number[] | void} make */
  apply(label, make) {
    if (!this.page.editable) throw new Refusal("You cannot edit this revision.");
    const chosen = this.model.change(label, () => make(this.model));
    if (chosen) [this.selection, this.background] = [new Set(chosen), false];
    this.show("refusal");
    this.modelChanged();
  }

  /**
   * Moves to another revision's model.
   * @param {Model} model @param {(key: number) => number} renumber Gives a row's key there.
   */
  replaceModel(model, renumber = (key) => key) {
    const otherUnits = model.inputs.units !== this.model.inputs.units;
    if (otherUnits) this.show("units", "warning", "The project has other units now, and so has the panel. Your values are converted.");
    this.model = model;
    this.selection = new Set([...this.selection].map(renumber));
    for (const entry of this.typed.entries) entry.keys = entry.keys.map(renumber);
    this.faults = new Map();
    this.results.clear();
    this.modelChanged();
    this.emit("revision");
    this.results.load(null).catch((error) => this.report(error));
  }

  modelChanged() {
    const { system, meridian } = this.scene;
    this.scene = new Scene(this.model, this.scene);
    if (meridian !== this.scene.meridian) this.#turnGlobe();
    this.selection = new Set([...this.selection].filter((key) => this.scene.byKey.has(key)));
    this.note = "";
    if (this.background || system !== this.scene.system) this.scaleDoubt = scaleDoubt(this.model);
    if ((system === "degrees") !== (this.scene.system === "degrees")) this.fit();
    this.emit("model");
  }

  /** Keeps the view on the same longitude when the plane's edges have moved. */
  #turnGlobe() {
    const { projection } = this.model;
    [this.camera.x] = projection.toPlane(projection.fromPlane([this.camera.x, 0]));
  }

  /** @param {Iterable<number>} keys */
  select(keys) {
    [this.selection, this.background, this.note] = [new Set(keys), false, ""];
    this.emit("selection");
  }

  get selected() {
    return this.scene.shapes(this.selection).map((shape) => shape.row);
  }

  /** Selects elements and centres them, close enough to see. @param {number[]} keys */
  reveal(keys) {
    const shapes = this.scene.shapes(keys);
    if (shapes.length === 0) return;
    this.camera.fit(boxOf(shapes.flatMap((shape) => shape.line)), Math.max(this.camera.scale, 70 / this.scene.typical));
    this.emit("view");
    this.select(shapes.map((shape) => shape.row.key));
  }

  fit() {
    const { camera, scene, model } = this;
    if (scene.nodes.length > 0) {
      camera.fit(boxOf([...scene.byKey.values()].flatMap((shape) => shape.line)), 220 / scene.typical);
    } else if (model.settings.site_plan) {
      [camera.x, camera.y] = model.projection.toPlane([model.settings.plan_x, model.settings.plan_y]);
      camera.scale = (0.8 * camera.width * model.projection.metresPerUnit([camera.x, camera.y])) / model.settings.plan_width_m;
    } else {
      [camera.x, camera.y] = [0, 0];
      camera.scale = model.projection.geographic ? camera.width / 4e7 : model.projection.metresPerUnit([0, 0]);
    }
    this.emit("view");
    this.fitted = true;
  }

  /** @param {string} note */
  say(note) {
    this.note = note;
    this.emit("tool");
  }

  /** Shows a message over the map in place of the last of its name, or with no content removes that. @param {string} name @param {string} [tone] @param {(Node | string)[]} content */
  show(name, tone, ...content) {
    const id = `map-message-${name}`;
    steadily(id, () => {
      const last = document.getElementById(id);
      if (content.length === 0) return last?.remove();
      const close = button({ label: "Dismiss", run: () => this.show(name) });
      const text = make("div", { className: "grow" }, ...content);
      const banner = make("div", { id, className: `banner ${tone}` }, text, close);
      // Messages that are there already must not move from under the pointer.
      if (last) last.replaceWith(banner);
      else part("map-messages", HTMLElement).append(banner);
    });
  }

  /** Tells the user of a Refusal or a Failure. Anything else is a fault in the program, and is thrown on. @param {unknown} error */
  report(error) {
    if (error instanceof Failure && error.status === 401) {
      const next = new URLSearchParams({ next: location.pathname + location.search });
      const link = make("a", { href: `/sign-in?${next}` }, "Sign in again");
      this.show("refusal", "warning", `${error.message} `, link, ", and your unsaved edits will still be here.");
    } else if (error instanceof Failure || error instanceof Refusal) {
      this.show("refusal", "error", error.message);
    } else {
      throw error;
    }
  }
}
