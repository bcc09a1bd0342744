// Keeps the draft in the browser as it changes, and takes it up again after a reload or from another tab.

import { part } from "./dom.js";
import { draftName, hasWork, openModel, readDraft, writeDraft } from "./draft.js";
import { refreshFrame } from "./frame.js";

/** @import {Clashes} from "./clashes.js" */
/** @import {Body, Draft, Sent} from "./draft.js" */
/** @import {Editor} from "./editor.js" */

export class Keeper {
  /** @type {Sent | null} */ sent = null;
  message = part("map-message", HTMLInputElement);
  /** The browser holds the draft, so the page may close. */ #kept = true;
  /** The draft is saved, and the page is on its way out. */ closed = false;
  /** The draft came from another tab, which has stored it already. */ #following = false;
  #writes = 0;

  /** @param {Editor} editor @param {Clashes} clashes */
  constructor(editor, clashes) {
    this.editor = editor;
    this.clashes = clashes;
    editor.on(["model", "typed"], () => this.keep());
    this.message.addEventListener("input", () => this.keep());
    window.addEventListener("beforeunload", (event) => {
      if (!this.#kept || editor.turns.waiting) event.preventDefault();
    });
    // A page that comes back from the browser's memory has missed what was done since.
    window.addEventListener("pageshow", ({ persisted }) => persisted && this.#kept && location.reload());
    let pause = 0;
    window.addEventListener("storage", ({ key }) => {
      if (key !== draftName(editor.page)) return;
      clearTimeout(pause);
      pause = setTimeout(() => this.#follow().catch((error) => editor.report(error)), 200);
    });
  }

  /** @returns {Body} */
  get body() {
    return { edits: this.editor.model.edits, message: this.message.value, choices: this.clashes.choices };
  }

  /** @returns {Draft} */
  get draft() {
    const { model, typed } = this.editor;
    return { ...this.body, base: model.inputs.revision, typed: typed.entries, sent: this.sent };
  }

  keep() {
    if (this.#following || this.closed) return;
    this.#writes++;
    const kept = writeDraft(this.editor.page, this.draft);
    const warning = kept ? [] : ["This browser cannot hold these edits through a reload. Save before you leave."];
    if (kept !== this.#kept) this.editor.show("storage", "warning", ...warning);
    this.#kept = kept;
  }

  /** Forgets the draft, on the way to the page of the revision that it has become. */
  close() {
    [this.#kept, this.closed] = [writeDraft(this.editor.page, null), true];
  }

  /** Takes up all of a draft but its edits, which are the model's. @param {Draft | null} draft */
  restore(draft) {
    this.message.value = draft?.message ?? "";
    this.sent = draft?.sent ?? null;
    this.clashes.clear();
    this.clashes.choices = draft?.choices ?? {};
    this.editor.typed.entries = draft?.typed ?? [];
    this.editor.emit("typed");
  }

  /** Takes up what another tab has done to the same draft, so that neither writes over the other. */
  async #follow() {
    const { editor } = this;
    const { page } = editor;
    const [draft, writes] = [readDraft(page), this.#writes];
    if (draft?.base !== editor.model.inputs.revision) await refreshFrame(editor);
    const revision = hasWork(draft) ? draft.base : page.revision;
    const model = await openModel(page, revision, draft?.edits ?? [], editor.model.inputs);
    if (writes !== this.#writes || this.closed) return;
    this.#following = true;
    editor.replaceModel(model);
    this.restore(draft);
    this.#following = false;
    editor.say("The map has caught up with your other tab.");
  }
}
