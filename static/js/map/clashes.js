// The clashes that the server has found with someone else's save, and the choice for each. The server settles them.

import { button, make, plural } from "./dom.js";

/** @import {Choices} from "./draft.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Model} from "./model.js" */
/** @import {Clash} from "./types.js" */

const SIDES = /** @type {const} */ ([
  ["mine", "Keep yours"],
  ["theirs", "Keep theirs"],
]);
/** More than these can also be chosen all at once. */
const FEW = 5;

export class Clashes {
  /** @type {Choices} */ choices = {};
  /** Clashes are on show. */ listed = false;

  /** @param {Editor} editor @param {{chosen(): void, apply(): void, keepBoth(): void}} actions */
  constructor(editor, actions) {
    this.editor = editor;
    this.actions = actions;
  }

  clear() {
    [this.choices, this.listed] = [{}, false];
    this.editor.show("clashes");
  }

  /** @param {Clash[]} clashes */
  show(clashes) {
    const { editor, actions } = this;
    this.listed = true;
    const list = make("div", {}, ...clashes.map((clash) => this.#fieldset(clash)));
    const chooseRest = (/** @type {string} */ side) => {
      for (const radio of list.querySelectorAll("input")) if (radio.value === side && !this.choices[radio.name]) radio.click();
    };
    const ofRest = SIDES.map(([side, label]) => ({ label: `${label} wherever nothing is chosen`, run: () => chooseRest(side) }));
    const buttons = [
      ...(clashes.some(({ doubled }) => doubled) ? [{ label: "Keep both, and give yours new names", run: actions.keepBoth }] : []),
      ...(clashes.length > FEW ? ofRest : []),
      { label: "Apply the choices", run: actions.apply, title: "Move your edits onto their revision, and save nothing yet" },
    ];
    editor.show(
      "clashes",
      "warning",
      `Someone else saved first, and your work clashes with theirs in ${plural(clashes.length, "place")}. `,
      "Choose what to keep in each, and then save. ",
      `The map still shows your edits on revision ${editor.model.inputs.revision}, in its units.`,
      make("div", { className: "row" }, ...buttons.map(button)),
      list,
    );
  }

  /** @param {Clash} clash */
  #fieldset(clash) {
    const { editor } = this;
    const sides = SIDES.map(([side, label]) => {
      const radio = make("input", { type: "radio", name: clash.choice, value: side, checked: this.choices[clash.choice] === side });
      radio.onchange = () => {
        this.choices = { ...this.choices, [clash.choice]: side };
        this.actions.chosen();
      };
      return make("label", { className: "tick" }, radio, `${label}: ${clash[side]}`);
    });
    const reveal = () => editor.turns.inOrder(() => editor.reveal([clash.key]));
    const show = editor.scene.byKey.has(clash.key) && button({ label: "Show", run: reveal });
    return make("fieldset", { className: "map-clash" }, make("legend", {}, `${clash.message} `, show), ...sides);
  }
}

/**
 * Two people drawing at once are given the same next names. Returns what was renamed.
 * @param {Model} mine @param {Model} newest
 */
export function renameDoubles(mine, newest) {
  const renamed = [];
  for (const table of ["nodes", "pipes"]) {
    const taken = new Set(
      newest.namesakes(table).flatMap(({ key, v }) => (mine.saved.has(key) && mine.saved.get(key)?.v.id === v.id ? [] : v.id)),
    );
    for (const { key, v } of mine.namesakes(table).filter((row) => row.key < 0 && taken.has(row.v.id))) {
      const prefix = v.id.replace(/\d+$/, "");
      const id = prefix + (Math.max(mine.lastNumber(table, prefix), newest.lastNumber(table, prefix)) + 1);
      mine.set(key, { id });
      renamed.push(`${v.id} is now ${id}`);
    }
  }
  return renamed;
}
