// The life of the unsaved edits: restoring them, keeping them, previewing them and saving them.

import { button, capital, display, make, part, plural, write } from "./dom.js";
import { carryOver, draftName, readDraft, writeDraft } from "./draft.js";
import { restore, setField } from "./edits.js";
import { Model } from "./model.js";
import { ask, Failure } from "./server.js";

/** @import {Clash, Draft} from "./draft.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Panel} from "./panel.js" */
/** @import {Fault, Page} from "./types.js" */

/** Opens a revision with a draft's edits on it, whichever revision those were made on. @param {Page} page @param {number} revision @param {Draft | null} draft */
export async function openModel(page, revision, draft) {
  const model = new Model(await ask(page, "inputs", { rev: revision }));
  if (!draft) return { model, clashes: [] };
  const mine = draft.base === revision ? model : new Model(await ask(page, "inputs", { rev: draft.base }));
  mine.replay(draft.edits);
  const clashes = mine === model ? [] : model.change("the restored edits", () => carryOver(mine, model));
  return { model, clashes: [...draft.clashes, ...clashes] };
}

export class Session {
  /** @type {Clash[]} */ clashes = [];
  /** The browser holds the edits, so the page may close. */ #kept = true;
  /** The edits came from another tab, which has stored them already. */ #following = false;
  /** How many saves and moves to another revision are under way. */ #holds = 0;

  /** @param {Editor} editor @param {Panel} panel */
  constructor(editor, panel) {
    this.editor = editor;
    this.panel = panel;
    if (!editor.page.editable) return;
    editor.on(["model"], () => this.#keep());
    editor.on(["model", "results"], () => this.#showBar());
    this.#message.addEventListener("change", () => this.#keep());
    part("map-save", HTMLElement).addEventListener("submit", (event) => {
      event.preventDefault();
      this.save();
    });
    window.addEventListener("beforeunload", (event) => {
      if (!this.#kept) event.preventDefault();
    });
    let pause = 0;
    window.addEventListener("storage", ({ key }) => {
      if (key !== draftName(editor.page)) return;
      clearTimeout(pause);
      pause = setTimeout(() => this.#follow().catch((error) => editor.report(error)), 200);
    });
  }

  get #message() {
    return part("map-message", HTMLInputElement);
  }

  /** @returns {Draft} */
  get #draft() {
    const { model } = this.editor;
    return { base: model.inputs.revision, edits: model.edits, message: this.#message.value, clashes: this.clashes };
  }

  /** @param {Draft} draft @param {Clash[]} clashes */
  resume(draft, clashes) {
    this.#message.value = draft.message;
    this.#showClashes(clashes);
    this.editor.say("Your unsaved edits are back.");
  }

  #keep() {
    if (this.#following) return;
    this.#kept = writeDraft(this.editor.page, this.#draft);
    this.editor.show(
      "storage",
      "warning",
      ...(this.#kept ? [] : ["This browser cannot hold these edits through a reload. Save before you leave."]),
    );
  }

  /** Takes up what another tab has done to the same draft, so that neither writes over the other. */
  async #follow() {
    const draft = readDraft(this.editor.page);
    await this.#reopen(draft, true);
    this.editor.say("The map has caught up with your other tab.");
  }

  /** Moves to the newest revision. @param {Draft | null} draft @param {boolean} following */
  async #reopen(draft, following) {
    const { editor } = this;
    this.#hold(1);
    const { model, clashes } = await ask(editor.page, "head", { rev: editor.model.inputs.revision })
      .then(({ head }) => openModel(editor.page, head, draft))
      .finally(() => this.#hold(-1));
    [editor.model, this.#following] = [model, following];
    editor.results.clear();
    this.panel.rebuild();
    editor.modelChanged();
    this.#showClashes(clashes);
    this.#following = false;
    editor.results.load(null).catch((error) => editor.report(error));
  }

  /** Stops editing while the model is about to be replaced, or lets it go on. @param {1 | -1} change */
  #hold(change) {
    this.#holds += change;
    this.editor.busy = this.#holds > 0;
    this.#showBar();
  }

  #showBar() {
    const { editor } = this;
    const count = editor.model.edits.length;
    const badge = part("map-count", HTMLElement);
    write(badge, count ? plural(count, "unsaved change") : "No unsaved changes");
    badge.classList.toggle("warning", count > 0);
    for (const each of part("map-save", HTMLElement).querySelectorAll("button")) {
      // Save and Preview stay live for a value that is still being typed.
      each.disabled = editor.busy || (count === 0 && each.dataset.command === "discard");
    }
  }

  discard() {
    const { editor } = this;
    this.#showClashes([]);
    this.#showFaults([]);
    editor.model.discard();
    editor.modelChanged();
    editor.say("The edits are discarded. Undo brings them back.");
  }

  /** Waits for what has been typed, and says whether there is anything fit to send. */
  async #ready() {
    const { editor, panel } = this;
    for (const field of panel.fields) field.commit();
    await editor.typing;
    const stuck = panel.fields.find((field) => field.problem);
    if (stuck) {
      panel.focus(stuck.column.name);
      editor.say("Mend the marked field first, or press Esc in it to drop what you typed.");
    } else if (editor.model.edits.length === 0) {
      editor.say("Nothing has changed.");
    }
    return !stuck && !editor.busy && editor.model.edits.length > 0;
  }

  /** @param {string} route @param {Record<string, string>} [query] */
  #send(route, query) {
    const { base, edits, message } = this.#draft;
    const body = new Blob([JSON.stringify({ message, edits })], { type: "application/json" });
    return ask(this.editor.page, route, { ...query, base, rev: null }, body);
  }

  async preview() {
    const { editor } = this;
    if (!editor.page.editable || !(await this.#ready())) return;
    const step = editor.model.done.at(-1);
    editor.say("Calculating…");
    try {
      const set = await this.#send("preview", { case: editor.page.case });
      this.#showFaults([]);
      editor.results.showPreview(set, step);
      editor.say(set.moved ? `Preview: ${set.moved}.` : "");
    } catch (error) {
      await this.#failed(error, "calculated");
    }
  }

  async save() {
    const { editor } = this;
    if (!(await this.#ready())) return;
    this.#hold(1);
    editor.say("Saving and calculating…");
    try {
      const { address } = await this.#send("save");
      this.#kept = writeDraft(editor.page, null);
      location.assign(address);
    } catch (error) {
      this.#hold(-1);
      await this.#failed(error, "saved");
    }
  }

  /** @param {unknown} error @param {string} what */
  async #failed(error, what) {
    const { editor } = this;
    editor.say(`Nothing was ${what}. Your edits are still here.`);
    if (!(error instanceof Failure) || (error.status !== 409 && error.faults.length === 0)) return editor.report(error);
    if (error.status !== 409) return this.#showFaults(error.faults, what);
    try {
      await this.#reopen(this.#draft, false);
      const clashed = this.clashes.length > 0;
      editor.say(
        `Nothing was ${what}, because someone else has saved. Your edits now lie on their revision: ${clashed ? "check them, then " : ""}try again.`,
      );
    } catch (next) {
      editor.report(next);
    }
  }

  /** @param {Fault[]} faults */
  #showFaults(faults, what = "") {
    const { editor } = this;
    const { model } = editor;
    const named = new Map([...model.saved.values(), ...model.rows.values()].map((row) => [`${row.table} ${row.v.id}`, row]));
    editor.faults = new Map();
    editor.show("refusal");
    const items = faults.map(({ table, id, field, message }) => {
      const row = table === "map_settings" ? undefined : named.get(`${table} ${id}`);
      if (!row) return make("li", {}, `${capital(`${table} ${id}`.replace("_", " "))}: ${message}`);
      editor.faults.set(row.key, { ...editor.faults.get(row.key), [field ?? ""]: message });
      const show = () => {
        editor.reveal([row.key]);
        this.panel.focus(field);
      };
      const action = model.rows.has(row.key) ? { label: "Show", run: show } : this.#bringBack(row.key);
      return make("li", {}, `${capital(model.title(row))}: ${message} `, button(action));
    });
    editor.show("faults", "error", ...(items.length > 0 ? [`The edits cannot be ${what} yet.`, make("ul", {}, ...items)] : []));
    editor.emit("selection");
  }

  /** @param {number} key */
  #bringBack(key) {
    const { editor } = this;
    const run = () => {
      if (!editor.edit("bringing it back", (m) => restore(m, key))) return;
      editor.faults.delete(key);
      if (editor.faults.size === 0) editor.show("faults");
      editor.reveal([key]);
    };
    return { label: "Bring it back", run };
  }

  /** Lists the clashes until the user has dealt with them. @param {Clash[]} clashes */
  #showClashes(clashes) {
    const { editor } = this;
    const { model } = editor;
    this.clashes = clashes;
    this.#keep();
    const items = clashes.map((clash) => {
      const { key, field, theirs, message } = clash;
      const row = model.rows.get(key);
      if (!row) return make("li", {}, `${message} `, model.saved.has(key) && button(this.#bringBack(key)));
      const show = button({ label: "Show", run: () => editor.reveal([key]) });
      if (!field) return make("li", {}, `${message} `, show);
      const column = model.column(row.table, field);
      const text = (/** @type {any} */ value) => (column?.kind === "element" ? model.rows.get(value)?.v.id : display(column, value));
      const take = () =>
        editor.edit("taking their value", (m) => setField(m, key, field, theirs)) && this.#showClashes(clashes.filter((c) => c !== clash));
      return make(
        "li",
        {},
        `${message} Yours is ${text(row.v[field])}, and theirs ${text(theirs)}. `,
        button({ label: "Use theirs", run: take }),
        " ",
        show,
      );
    });
    const settled = button({ label: "Keep the rest as mine", run: () => this.#showClashes([]) });
    const content = [
      "Someone else saved while you were editing. Your edits stand unless you say otherwise.",
      make("ul", {}, ...items),
      settled,
    ];
    editor.show("clashes", "warning", ...(items.length > 0 ? content : []));
  }
}
