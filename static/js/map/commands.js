// What the buttons and the keys do, and which tool is in hand.

import { button, part, tally, write } from "./dom.js";
import { gradeTool, linkTool, nodeTool } from "./draw.js";
import { MEND_FIRST } from "./editor.js";
import { join, move, remove, reverse, split } from "./edits.js";
import { isLink, Refusal } from "./model.js";
import { cancelDrag } from "./pointer.js";
import { areaTool, movedNodes, selectTool } from "./select.js";
import { planTool } from "./siteplan.js";
import { steadily } from "./steady.js";

/** @import {Editor} from "./editor.js" */
/** @import {Underlay} from "./underlay.js" */
/** @import {Action, Tool} from "./types.js" */

/** @param {Editor} editor @param {number} key */
function middleOf({ scene }, key) {
  const shape = scene.byKey.get(key);
  if (!shape) throw new Refusal("That pipe is no longer there.");
  return shape.at;
}

export class Commands {
  /** @param {Editor} editor @param {Underlay} underlay */
  constructor(editor, underlay) {
    this.editor = editor;
    this.root = part("map", HTMLElement);
    /** @type {Record<string, () => Tool>} */
    this.tools = {
      select: () => selectTool(editor),
      area: () => areaTool(editor),
      pipe: () => linkTool(editor, "pipes"),
      junction: () => nodeTool(editor, "junction"),
      reservoir: () => nodeTool(editor, "reservoir"),
      tank: () => nodeTool(editor, "tank"),
      pump: () => linkTool(editor, "pumps"),
      valve: () => linkTool(editor, "valves"),
      grade: () => gradeTool(editor),
      plan: () => planTool(editor, underlay),
    };
    editor.on(["tool", "selection", "model"], () => steadily("tool", () => this.#showTool()));
    editor.on(["typed"], () => this.#showHistory());
    // A run of pipes or a drag holds rows of the model that has gone.
    editor.on(["revision"], () => editor.toolName === "grade" || this.use(editor.toolName));
  }

  /** @param {string} name */
  use(name) {
    const { editor } = this;
    cancelDrag(editor);
    editor.tool?.finish?.();
    [editor.tool, editor.toolName, this.root.dataset.using] = [this.tools[name](), name, name];
    if (name === "grade")
      editor.stops = editor.selection.size <= 2 ? [...editor.selection].filter((key) => key > 0 && !isLink(editor.model.get(key))) : [];
    const doubt = name === "pipe" ? editor.scaleDoubt : "";
    editor.show("doubt", "warning", ...(doubt ? [doubt] : []));
    editor.say("");
  }

  #showTool() {
    const { editor, root } = this;
    for (const each of root.querySelectorAll("[data-tool]")) each.ariaPressed = String(each.getAttribute("data-tool") === editor.toolName);
    write(part("map-hint", HTMLElement), editor.note || (editor.tool?.hint() ?? ""));
    const actions = part("map-tool-actions", HTMLElement);
    const focused = actions.contains(document.activeElement);
    actions.replaceChildren(...(editor.tool?.actions?.() ?? []).map((a) => button({ ...a, run: () => editor.turns.inOrder(a.run) })));
    if (focused) part("map-canvas", HTMLElement).focus({ preventScroll: true });
    this.#showHistory();
  }

  #showHistory() {
    const { editor, root } = this;
    root.querySelector("[data-command=undo]")?.toggleAttribute("disabled", editor.model.done.length + editor.typed.entries.length === 0);
    root.querySelector("[data-command=redo]")?.toggleAttribute("disabled", editor.model.undone.length === 0);
  }

  /** Steps out of whatever is innermost. */
  escape() {
    const { editor } = this;
    if (cancelDrag(editor) || editor.tool?.finish?.()) return;
    if (editor.toolName !== "select") this.use("select");
    else if (editor.selection.size > 0 || editor.background) editor.select([]);
    else this.root.classList.remove("enlarged");
  }

  /** @param {"undo" | "redo"} way */
  history(way) {
    const { editor } = this;
    if (cancelDrag(editor) || (way === "undo" && editor.tool?.back?.())) return;
    const stuck = editor.typed.stuck.at(-1);
    if (stuck && way === "redo") return editor.say(MEND_FIRST);
    if (stuck) {
      editor.typed.drop(stuck);
      return editor.say(`Undid typing “${stuck.text}”.`);
    }
    const step = editor.model[way]();
    if (!step) return;
    editor.modelChanged();
    editor.say(`${way === "undo" ? "Undid" : "Redid"} ${step.label}.`);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.editor.camera.zoom(factor);
    this.editor.emit("view");
  }

  enlarge() {
    this.root.classList.toggle("enlarged");
  }

  background() {
    const { editor } = this;
    [editor.selection, editor.background] = [new Set(), !editor.background];
    editor.emit("selection");
  }

  delete() {
    const { editor } = this;
    if (editor.drag || editor.tool?.back?.() || editor.selection.size === 0) return editor.emit("overlay");
    let gone = "";
    const done = editor.edit("the deletion", (m) => {
      gone = tally(remove(m, editor.selection));
    });
    if (done) editor.say(`Deleted ${gone}. Undo brings back what you delete.`);
  }

  /** Moves the selection by pixels. @param {number} dx @param {number} dy */
  nudge(dx, dy) {
    const { editor } = this;
    const { scale } = editor.camera;
    if (movedNodes(editor).size === 0) return;
    editor.edit("moving the selection", (m) => move(m, movedNodes(editor), [0, 0], [dx / scale, -dy / scale]));
  }

  /** Selects the next or the previous row of the same table. @param {1 | -1} way */
  step(way) {
    const { editor } = this;
    const [current] = editor.selected;
    const rows = editor.model.all(current?.table ?? "nodes");
    const next = rows.at(current ? (rows.indexOf(current) + way) % rows.length : 0);
    if (!next) return;
    editor.reveal([next.key]);
    editor.say(`Selected ${editor.model.title(next)}.`);
  }

  /** What can be done to the selection. @returns {Action[]} */
  forSelection() {
    const { editor } = this;
    const rows = editor.selected;
    const [first] = rows;
    if (!editor.page.editable) return [];
    /** @type {Action[]} */
    const actions = [];
    if (rows.length === 1 && first.table === "pipes") {
      const halve = () => editor.edit(`splitting ${first.v.id}`, (m) => [split(m, first.key, middleOf(editor, first.key)).node]);
      actions.push({ label: "Split", run: halve, title: "Cut the pipe at its middle" });
    }
    const twoPipes = rows.length === 2 && rows.every((row) => row.table === "pipes");
    if (twoPipes || (rows.length === 1 && first.v.kind === "junction" && editor.model.linksAt(editor.selection).length === 2)) {
      const joinAt = () =>
        editor.edit("joining the pipes", (m) => {
          const [a, b] = rows.map(({ key }) => m.get(key).v);
          const node = twoPipes ? [a.from, a.to].find((end) => end === b.from || end === b.to) : first.key;
          if (node === undefined) throw new Refusal("The two pipes do not meet.");
          return [join(m, node)];
        });
      actions.push({ label: "Join pipes", run: joinAt, title: "Make one pipe of the two, and remove the junction between them" });
    }
    /** @param {string} label @param {(row: typeof first) => void} change */
    const forEach = (label, change) => () => editor.edit(label, () => editor.selected.forEach(change));
    if (rows.every(isLink)) actions.push({ label: "Reverse", run: forEach("reversing", (row) => reverse(editor.model, row)) });
    if (rows.every(isLink) && rows.some((row) => row.v.vertices?.length)) {
      actions.push({ label: "Straighten", run: forEach("straightening", (row) => editor.model.set(row.key, { vertices: [] })) });
    }
    return [...actions, { label: "Delete", run: () => this.delete() }];
  }
}
