// Previewing and saving the draft, and moving it onto a newer revision.

import { Clashes, renameDoubles } from "./clashes.js";
import { button, part, plural, write } from "./dom.js";
import { carryOn, hasWork, openModel } from "./draft.js";
import { MEND_FIRST } from "./editor.js";
import { showFaults } from "./faults.js";
import { refreshFrame } from "./frame.js";
import { Keeper } from "./keeper.js";
import { Refusal } from "./model.js";
import { ask, Failure, newKey } from "./server.js";

/** @import {Body, Draft} from "./draft.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Stored} from "./types.js" */

/** The statuses with which an answer goes missing: none, a body cut short, or a proxy's own. */
const DROPPED = [0, 200, 502, 504];

export class Session {
  /** Requests about the draft go one at a time. */ #work = Promise.resolve();
  /** @type {import("./types.js").Edit[] | null} The edits that are being saved. */ #saving = null;

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.clashes = new Clashes(editor, {
      chosen: () => this.keeper.keep(),
      apply: () => this.catchUp(),
      keepBoth: () => this.#request("renamed", () => this.#keepBoth()),
    });
    this.keeper = new Keeper(editor, this.clashes);
    editor.on(["model", "typed"], () => this.#showBar());
    editor.on(["revision", "frame"], () => this.#showIfBehind());
    part("map-save", HTMLElement).addEventListener("submit", (event) => {
      event.preventDefault();
      this.save();
    });
  }

  /** Carries on with a draft that has been restored. @param {Draft} draft */
  resume(draft) {
    const { editor } = this;
    const last = draft.typed.at(-1);
    if (last) editor.typed.show(last);
    editor.turns.afterTyping(() => editor.say("Your unsaved edits are back."));
    if (draft.base !== editor.page.revision) this.catchUp();
  }

  #showBar() {
    const { model, typed } = this.editor;
    const count = new Set([...model.edits.map(({ key }) => key), ...typed.entries.flatMap(({ keys }) => keys)]).size;
    const badge = part("map-count", HTMLElement);
    write(badge, count ? plural(count, "unsaved change") : "No unsaved changes");
    badge.classList.toggle("warning", count > 0);
    document.querySelector("[data-command=discard]")?.toggleAttribute("disabled", count === 0);
  }

  get #behind() {
    return this.editor.model.inputs.revision < this.editor.page.revision;
  }

  #showIfBehind() {
    const { model, page } = this.editor;
    const note = `The map shows revision ${model.inputs.revision}, and the newest is ${page.revision}. `;
    const content = [note, button({ label: "Catch up", run: () => this.catchUp() })];
    this.editor.show("behind", "", ...(this.#behind && !this.clashes.listed ? content : []));
  }

  /**
   * Runs a request once the typing and the requests before it are done.
   * @param {string} what As in "Nothing was saved". @param {() => Promise<unknown>} run
   */
  #request(what, run) {
    this.editor.turns.afterTyping(() => {
      this.#work = this.#work
        .then(run)
        .then(
          () => {},
          (error) => this.#failed(error, what),
        )
        .catch(reportError);
    });
  }

  /**
   * Waits for the queue, and makes a change at a moment when no turn is under way.
   * @template T @param {() => T} change @returns {Promise<T>}
   */
  #inOrder(change) {
    return new Promise((resolve) => this.editor.turns.inOrder(() => resolve(change())));
  }

  /** @param {string} route @param {Body} body @param {Record<string, string>} [query] @param {string} [key] */
  #send(route, body, query, key) {
    const { model, page } = this.editor;
    // A repeat must be the same request, whichever case the page has come to show.
    const place = { base: model.inputs.revision, rev: null, line: null, case: null, ...query };
    const json = new Blob([JSON.stringify(body)], { type: "application/json" });
    return ask(page, route, place, json, { headers: key ? { "Idempotency-Key": key } : {} });
  }

  /** Says whether there is anything fit to send, or else why not. */
  #ready() {
    const { editor } = this;
    const [stuck] = editor.typed.stuck;
    if (stuck) {
      editor.typed.show(stuck);
      editor.say(stuck.state === "refused" ? MEND_FIRST : "What you typed has not been read yet. Try again soon.");
      return false;
    }
    const changed = editor.model.edits.length > 0 || this.keeper.sent !== null;
    if (!changed) editor.say("Nothing has changed.");
    return changed;
  }

  discard() {
    const { editor, keeper } = this;
    editor.turns.afterTyping(() => {
      const { draft } = keeper;
      const stale = this.#behind || (draft.sent !== null && !this.#saving);
      if (!this.#saving) keeper.sent = null;
      editor.typed.drop(...editor.typed.entries);
      this.clashes.clear();
      showFaults(editor, []);
      editor.model.discard();
      editor.modelChanged();
      editor.say("The edits are discarded. Undo brings them back.");
      if (stale) this.#request("changed", async () => (await this.#catchUp()) && this.#offerBack(draft));
    });
  }

  /** Undo does not reach back to another revision. @param {Draft} draft */
  #offerBack(draft) {
    const { editor } = this;
    if (editor.model.inputs.revision === draft.base) return;
    const reopen = async () => {
      const model = await openModel(editor.page, draft.base, draft.edits);
      if (hasWork(this.keeper.draft)) throw new Refusal("Save or discard your newer edits first.");
      editor.show("discarded");
      editor.replaceModel(model);
      this.keeper.restore(draft);
      this.resume(draft);
    };
    editor.say("");
    editor.show(
      "discarded",
      "",
      "The edits are discarded. ",
      button({ label: "Bring them back", run: () => this.#request("changed", reopen) }),
    );
  }

  catchUp() {
    this.#request("changed", () => this.#catchUp());
  }

  /** @returns {Promise<number>} */
  async #head() {
    const { model, page } = this.editor;
    return (await ask(page, "head", { rev: model.inputs.revision })).head;
  }

  /** Has the server merge the edits with the newest revision, and moves onto that. Says whether the map is there. */
  async #catchUp() {
    const { editor, keeper } = this;
    const { page } = editor;
    const head = await this.#head();
    if (head === editor.model.inputs.revision) return true;
    await this.#findStored(keeper.sent?.body ?? keeper.body, false);
    const { body } = keeper;
    const from = editor.model.inputs;
    if (head <= from.revision) return true;
    const { revision, edits } = await this.#send("merge", body);
    const [model] = await Promise.all([edits && openModel(page, revision, edits), refreshFrame(editor)]);
    // What was typed meanwhile has not been held against their work, so it stays on the revision that it was typed on.
    const moved = await this.#inOrder(() => {
      if (!model || editor.model.edits !== body.edits || editor.typed.entries.length > 0) return false;
      keeper.sent = null;
      this.clashes.clear();
      editor.replaceModel(model);
      return true;
    });
    if (moved) editor.say(`The map has caught up with revision ${revision}.`);
    else if (!model) editor.say("Your choices bring back something that they deleted, which the map shows once you save.");
    return moved;
  }

  async #keepBoth() {
    const { editor } = this;
    const newest = await openModel(editor.page, await this.#head(), []);
    /** @type {string[]} */
    let renamed = [];
    editor.change("renaming", (m) => {
      renamed = renameDoubles(m, newest);
    });
    if (renamed.length > 0) editor.show("renamed", "", `Your ${new Intl.ListFormat("en-GB").format(renamed)}.`);
    await this.#catchUp();
  }

  preview() {
    const { editor } = this;
    this.#request("calculated", async () => {
      if (!this.#ready()) return;
      editor.say("Calculating…");
      await this.#catchUp();
      const { model, page } = editor;
      const step = model.done.at(-1);
      const set = await this.#send("preview", this.keeper.body, { case: page.case });
      if (model !== editor.model) return;
      showFaults(editor, []);
      editor.results.showPreview(set, step);
      editor.say(set.moved ? `Preview: ${set.moved}.` : "");
    });
  }

  save() {
    const { editor } = this;
    editor.turns.afterTyping(() => {
      if (this.#saving === editor.model.edits || !this.#ready()) return;
      const [{ model }, { body }] = [editor, this.keeper];
      this.#saving = body.edits;
      editor.say("Saving and calculating…");
      this.#request("saved", async () => {
        try {
          await this.#save(model === editor.model ? body : this.keeper.body);
        } finally {
          if (this.#saving === body.edits) this.#saving = null;
        }
      });
    });
  }

  /** @param {Body} body @returns {Promise<void>} */
  async #save(body) {
    const { editor, keeper } = this;
    if (keeper.closed) return;
    const earlier = keeper.sent;
    const repeat = earlier?.key && JSON.stringify(earlier.body) === JSON.stringify(body);
    if (earlier && !repeat && (await this.#findStored(earlier.body, true))) {
      return editor.model.edits.length > 0 ? this.#save(keeper.body) : undefined;
    }
    const sent = { key: repeat ? earlier.key : newKey(), body };
    keeper.sent = sent;
    keeper.keep();
    /** @type {Stored | Failure} */
    const answer = await this.#send("save", sent.body, {}, sent.key).catch((error) => error);
    if (!(answer instanceof Error)) return this.#moveOnto(answer, sent.body, true);
    // The server remembers a key for a day. After that, a repeat clashes with its own first sending.
    if (repeat && answer.status === 409 && (await this.#findStored(sent.body, true))) return;
    if (!DROPPED.includes(answer.status) && answer.status >= 500) keeper.sent = { ...sent, key: "" };
    else if (!DROPPED.includes(answer.status) && !repeat) keeper.sent = null;
    keeper.keep();
    throw answer;
  }

  /**
   * Looks for a revision that a save made without our hearing of it, and moves there.
   * @param {Body} body @param {boolean} mayLeave
   */
  async #findStored(body, mayLeave) {
    /** @type {Stored | null} */
    const stored = body.edits.length > 0 ? await this.#send("stored", body) : null;
    if (stored) await this.#moveOnto(stored, body, mayLeave);
    return stored !== null;
  }

  /**
   * Opens the revision that a save has made. If the user has gone on working, the page stays, and keeps that work.
   * @param {Stored} stored @param {Body} body @param {boolean} mayLeave
   */
  async #moveOnto(stored, body, mayLeave) {
    const { editor, keeper } = this;
    const { page, typed, turns } = editor;
    const idle = typed.entries.length === 0 && !turns.waiting && JSON.stringify(keeper.body) === JSON.stringify(body);
    if (mayLeave && idle) {
      keeper.close();
      part("map", HTMLElement).inert = true;
      const chosen = new URLSearchParams(page.kept).get("case");
      return location.assign(chosen ? `${stored.address}&${new URLSearchParams({ case: chosen })}` : stored.address);
    }
    const [next] = await Promise.all([openModel(page, stored.revision, []), refreshFrame(editor, stored.saved)]);
    await this.#inOrder(() => {
      keeper.sent = null;
      if (keeper.message.value === body.message) keeper.message.value = "";
      this.clashes.clear();
      showFaults(editor, []);
      try {
        editor.replaceModel(next, carryOn(editor.model, body.edits, next, stored.keys));
        editor.say(`Revision ${stored.revision} is saved.${hasWork(keeper.draft) ? " What you have done since is not." : ""}`);
      } catch (error) {
        keeper.keep();
        editor.report(error);
        editor.say(`Revision ${stored.revision} is saved. What you have done since will be held against it when you save.`);
      }
    });
  }

  /** @param {unknown} error @param {string} what */
  async #failed(error, what) {
    const { editor } = this;
    const unsure = what === "saved" && error instanceof Failure && (DROPPED.includes(error.status) || error.status >= 500);
    editor.say(
      unsure
        ? "The save was not confirmed. Your edits are still here, and it is safe to save again."
        : `Nothing was ${what}. Your edits are still here.`,
    );
    if (!(error instanceof Failure) || error.details.length === 0) return editor.report(error);
    if (error.status !== 409) {
      this.#showIfBehind();
      return showFaults(editor, error.details, what === "calculated" ? what : "saved");
    }
    await refreshFrame(editor);
    editor.show("refusal");
    editor.show("behind");
    this.clashes.show(error.details);
    editor.say(`Nothing was ${what}, because someone else has saved. Choose what to keep in each clash.`);
  }
}
