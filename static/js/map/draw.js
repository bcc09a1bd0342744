// The tools that add elements, and the one that picks a path for a grade line.

import { addLink, insert, nodeAt, setField } from "./edits.js";
import { chainage, distance } from "./geometry.js";
import { ghost, handle, lengthText, markHovered, markSpot, tip } from "./marks.js";
import { ACCENT } from "./theme.js";

/** @import {Editor} from "./editor.js" */
/** @import {Spot} from "./edits.js" */
/** @import {Point, Pointer, Tool} from "./types.js" */

/** The nodes near the pointer, to line up with. @param {Editor} editor @param {Pointer} p */
function guidesNear({ scene, camera }, p) {
  const near = scene.nodes.filter(({ at }) => Math.abs(at[0] - p.at[0]) + Math.abs(at[1] - p.at[1]) < 320 / camera.scale);
  return near.length > 30 ? [] : near.map(({ at }) => at);
}

/**
 * Draws pipes one after another, or one pump or valve. Nothing is made until a link has both ends.
 * @param {Editor} editor @param {"pipes" | "pumps" | "valves"} table @returns {Tool}
 */
export function linkTool(editor, table) {
  const { noun } = editor.model.tables[table];
  /** @type {Spot[]} Where the run has been, so that it can follow an undo. */
  let trail = [];
  /** @type {Point[]} */
  let bends = [];
  let bending = false;
  const start = () => trail.findLast((spot) => editor.model.rows.has(spot.node ?? spot.pipe ?? editor.model.settingsKey));
  const startPoint = (/** @type {Spot} */ spot) => editor.scene.byKey.get(spot.node ?? 0)?.at ?? spot.at;
  const snap = (/** @type {Pointer} */ p) => {
    const from = start();
    const spot = editor.scene.snap(p, [...(from ? [bends.at(-1) ?? startPoint(from)] : []), ...guidesNear(editor, p)]);
    return from && (p.shift || bending) && !spot.guides ? { at: p.at } : spot;
  };
  const finish = () => {
    const underWay = start() !== undefined;
    [trail, bends, bending] = [[], [], false];
    editor.say("");
    return underWay;
  };
  const placed = () =>
    editor.say(`The ${noun} has placeholder figures: set them in the panel. It faces from its first node to its second.`);

  /** @param {Spot} from @param {Spot} to */
  function lay(from, to) {
    /** @type {number[]} */
    let ends = [];
    const made = editor.edit(`drawing a ${noun}`, (m) => {
      const known = new Set(m.rows.keys());
      const first = nodeAt(m, from, to.node);
      ends = [first, nodeAt(m, from.pipe !== undefined && from.pipe === to.pipe ? halfAt(first, to) : to, first)];
      const link = addLink(m, table, ends[0], ends[1], bends);
      return table === "pipes" && !known.has(ends[1]) ? [ends[1], link] : [link];
    });
    if (!made) return editor.select([]); // or the level typed next would go to the node before
    if (table === "pipes") {
      // The start stays beneath its node, for when that node is undone.
      trail.push({ at: from.at, node: ends[0] }, { at: to.at, node: ends[1] });
      [bends, bending] = [[], false];
      editor.say("");
    } else {
      finish();
      placed();
    }
  }

  /** The start has just cut the pipe that the end is on too, so the end is on one of its halves. @param {number} cut @param {Spot} to @returns {Spot} */
  function halfAt(cut, to) {
    const { model, scene } = editor;
    const whole = scene.byKey.get(to.pipe ?? 0);
    const second = model.linksAt(new Set([cut])).find((row) => row.v.from === cut);
    const beyond = whole && chainage(whole.line, to.at) > chainage(whole.line, model.projection.toPlane(model.place(model.get(cut))));
    return { at: to.at, pipe: beyond ? second?.key : to.pipe };
  }

  return {
    hint() {
      if (start() && table === "pipes")
        return "Click for the next junction, or Shift-click for a bend. Esc, or a click on the last node, ends the run.";
      if (start()) return `Click where the ${noun} delivers to.`;
      if (table === "pipes") return "Click a node, a pipe or open ground to start a run of pipes. Hold Ctrl to turn off snapping.";
      return `Click a pipe to set a ${noun} into it, or click the node that it draws from.`;
    },
    actions() {
      const bend = () => {
        bending = !bending;
        editor.say("");
      };
      const actions = [
        { label: "Bends", pressed: bending, run: bend, title: "While this is on, each click adds a bend" },
        { label: "End the run", run: finish },
      ];
      return start() ? actions : [];
    },
    click(p) {
      const [from, spot] = [start(), snap(p)];
      const { pipe } = spot;
      if (!from && p.double) return;
      if (!from && table !== "pipes" && pipe !== undefined) {
        const backwards = editor.results.value(editor.model.get(pipe), "flow_lps") < 0;
        if (editor.edit(`placing a ${noun}`, (m) => [insert(m, table, pipe, spot.at, backwards)])) placed();
      } else if (!from) {
        trail = [spot];
        editor.say("");
      } else if (p.shift || bending) {
        bends.push(spot.at);
      } else if (
        bends.length === 0 &&
        (spot.node === undefined ? distance(startPoint(from), spot.at) < p.reach : spot.node === from.node)
      ) {
        finish();
      } else {
        lay(from, spot);
      }
    },
    finish,
    back: () => bends.pop() !== undefined,
    paint(c, p) {
      const [from, spot] = [start(), p && snap(p)];
      const line = from ? [startPoint(from), ...bends, ...(spot ? [spot.at] : [])] : [];
      if (from) ghost(c, editor, [line]);
      for (const at of line.slice(0, bends.length + 1)) handle(c, editor, at, 3.5, ACCENT);
      if (!spot) return;
      markSpot(c, editor, spot);
      const words = [from && table === "pipes" && lengthText(editor, line), snapText(editor, spot)];
      tip(c, editor, spot.at, words.filter(Boolean).join(" · "));
    },
  };
}

/** @param {Editor} editor @param {Spot} spot */
function snapText({ model }, { node, pipe }) {
  if (node !== undefined) return model.get(node).v.id;
  return pipe === undefined ? "" : `splits ${model.get(pipe).v.id}`;
}

/** @type {Record<string, string>} */
const AFTER_PLACING = {
  junction: "Type its elevation now, or click for the next.",
  reservoir: "Type its water level now, as its elevation.",
  tank: "The tank has placeholder levels and diameter: set them, and its floor's elevation, in the panel.",
};

/** @param {Editor} editor @param {"junction" | "reservoir" | "tank"} kind @returns {Tool} */
export function nodeTool(editor, kind) {
  const snap = (/** @type {Pointer} */ p) => editor.scene.snap(p, guidesNear(editor, p));
  return {
    hint: () => `Click to place a ${kind}. On a pipe it splits the pipe${kind === "junction" ? "" : `, and a node becomes a ${kind}`}.`,
    click(p) {
      const spot = snap(p);
      if (spot.node !== undefined && kind === "junction") return editor.select([spot.node]);
      const made = editor.edit(`placing a ${kind}`, (m) => {
        const key = nodeAt(m, spot, undefined, kind);
        setField(m, key, "kind", kind);
        return [key];
      });
      if (made) editor.say(AFTER_PLACING[kind]);
      else editor.select([]);
    },
    paint(c, p) {
      if (!p) return;
      const spot = snap(p);
      markSpot(c, editor, spot);
      tip(c, editor, spot.at, snapText(editor, spot));
    },
  };
}

/** @param {Editor} editor @returns {Tool} */
export function gradeTool(editor) {
  const setStops = (/** @type {number[]} */ stops) => {
    editor.stops = stops;
    editor.say("");
  };
  const back = () => {
    const had = editor.stops.length > 0;
    setStops(editor.stops.slice(0, -1));
    return had;
  };
  return {
    selects: true,
    hint: () =>
      ["Click the node where the grade line starts.", "Click the node where it ends."][editor.stops.length] ??
      "The line takes the shortest way. Click more nodes to lead it on, by any way you like.",
    actions() {
      const actions = [
        { label: "Back one node", run: back },
        { label: "Start again", run: () => setStops([]) },
      ];
      return editor.stops.length > 0 ? actions : [];
    },
    click(p) {
      const row = editor.scene.nodeAt({ ...p, reach: 2 * p.reach })?.row;
      if (row && row.key < 0) editor.say(`${row.v.id} is not saved yet. Save to draw a grade line through it.`);
      else if (row && row.key !== editor.stops.at(-1)) setStops([...editor.stops, row.key]);
    },
    back,
    paint(c, p) {
      for (const { at } of editor.scene.shapes(editor.stops)) handle(c, editor, at, 6, "#ffb340");
      const node = p && editor.scene.nodeAt({ ...p, reach: 2 * p.reach });
      if (node) markHovered(c, editor, node, node.at);
    },
  };
}
