// The tools that select, move and reshape.

import { plural } from "./dom.js";
import { connect, merge, move, spliceBends, split } from "./edits.js";
import { between, distance, nearestOn, shifted } from "./geometry.js";
import { ghost, handle, markHovered, markSpot, tip } from "./marks.js";
import { sizesAt, trace } from "./paint.js";
import { ACCENT } from "./theme.js";

/** @import {Editor} from "./editor.js" */
/** @import {Shape} from "./scene.js" */
/** @import {Drag, Point, Pointer, Tool} from "./types.js" */
/** @typedef {{link: Shape, index: number, at: Point, exists: boolean}} Handle A bend of the selected link, or a place where one can be pulled out. */

/** @param {Editor} editor @returns {Handle[]} */
function handles(editor) {
  const [link] = editor.selection.size === 1 && editor.page.editable ? editor.scene.shapes(editor.selection) : [];
  if (!link || link.line.length < 2) return [];
  const { line } = link;
  const bends = line.slice(1, -1).map((at, index) => ({ link, index, at, exists: true }));
  const long = line.slice(1).flatMap((to, index) => (distance(line[index], to) * editor.camera.scale > 44 ? [index] : []));
  return [...bends, ...long.map((index) => ({ link, index, at: between(line[index], line[index + 1], 0.5), exists: false }))];
}

/** @param {Editor} editor @param {Pointer} p */
function handleAt(editor, p) {
  return handles(editor).find((h) => distance(h.at, p.at) < p.reach * 0.8);
}

/** @param {Editor} editor @param {Pointer} p @param {boolean} adding */
function pick(editor, p, adding) {
  const key = editor.scene.hit(p)?.row.key;
  const keys = new Set(adding ? editor.selection : []);
  if (key !== undefined && !keys.delete(key)) keys.add(key);
  editor.select(keys);
}

/** @param {Editor} editor @returns {Tool} */
export function selectTool(editor) {
  return {
    selects: true,
    hint() {
      const [first] = editor.selection.size === 1 && editor.page.editable ? editor.selected : [];
      if (first?.table === "nodes")
        return "Drag the node to move it. Drop it on a node or a pipe to connect them. Type a number to edit it.";
      if (first) return "Drag a handle to bend the line, and double-click a bend to remove it. Double-click a pipe to split it.";
      return "Click to select, and Shift-click to add. Drag to pan, Shift-drag to select a box, and scroll to zoom.";
    },
    click(p) {
      const [bend, hit] = [handleAt(editor, p), editor.scene.hit(p)];
      if (p.double && bend?.exists) {
        editor.edit("removing a bend", (m) => spliceBends(m, bend.link.row.key, bend.index, 1));
      } else if (p.double && hit?.row.table === "pipes" && editor.page.editable && !p.shift) {
        editor.edit(`splitting ${hit.row.v.id}`, (m) => [split(m, hit.row.key, nearestOn(hit.line, p.at).at).node]);
      } else if (!bend?.exists) {
        pick(editor, p, p.shift);
      }
    },
    drag(p) {
      if (p.shift) return areaDrag(editor, p, false, true);
      if (!editor.page.editable) return null;
      const [bend, hit] = [handleAt(editor, p), editor.scene.hit(p)];
      if (bend) return bendDrag(editor, bend);
      if (!hit || hit.row.table === "pipes") return null;
      if (!editor.selection.has(hit.row.key)) {
        // Where nodes are close together, or under a finger, a drag is far more often meant to pan.
        if (p.touch || sizesAt(editor, editor.camera).room < 30) return null;
        editor.select([hit.row.key]);
      }
      return moveDrag(editor, hit, p);
    },
    paint(c, p) {
      for (const h of handles(editor)) handle(c, editor, h.at, h.exists ? 5 : 3.5, h.exists ? ACCENT : "#fff");
      const hit = p && editor.scene.hit(p);
      if (p && hit) markHovered(c, editor, hit, p.at);
    },
  };
}

/** @param {Editor} editor @returns {Tool} */
export function areaTool(editor) {
  let [freehand, adding] = [true, false];
  /** @param {string} label @param {boolean} pressed @param {() => void} change */
  const toggle = (label, pressed, change) => ({
    label,
    pressed,
    run() {
      change();
      editor.emit("tool");
    },
  });
  return {
    selects: true,
    hint: () => "Drag round what you want to select, then edit it all in the panel, for instance to give it a zone.",
    actions: () => [
      toggle("Box", !freehand, () => {
        freehand = !freehand;
      }),
      toggle("Add to selection", adding, () => {
        adding = !adding;
      }),
    ],
    click: (p) => pick(editor, p, adding || p.shift),
    drag: (p) => areaDrag(editor, p, freehand, adding || p.shift),
  };
}

/** @param {Editor} editor @param {Pointer} start @param {boolean} freehand @param {boolean} adding @returns {Drag} */
function areaDrag(editor, start, freehand, adding) {
  let outline = [start.at];
  return {
    move({ at }) {
      if (freehand) outline.push(at);
      else outline = [start.at, [at[0], start.at[1]], at, [start.at[0], at[1]]];
    },
    end: () => editor.select([...(adding ? editor.selection : []), ...editor.scene.within(outline)]),
    paint(c) {
      c.fillStyle = "#0b6fd618";
      c.beginPath();
      trace(c, editor.camera, outline);
      c.fill("evenodd");
      ghost(c, editor, [[...outline, start.at]], 1.5);
    },
  };
}

/** @param {Editor} editor @param {Handle} bend @returns {Drag} */
function bendDrag(editor, { link, index, at: start, exists }) {
  const line = exists ? [...link.line] : link.line.toSpliced(index + 1, 0, start);
  return {
    move(p) {
      const spot = editor.scene.snap(p, [line[index], line[index + 2]]);
      line[index + 1] = spot.guides ? spot.at : p.at;
    },
    end: () => void editor.edit(`bending ${link.row.v.id}`, (m) => spliceBends(m, link.row.key, index, exists ? 1 : 0, line[index + 1])),
    paint(c) {
      ghost(c, editor, [line]);
      handle(c, editor, line[index + 1], 5, ACCENT);
    },
  };
}

/** The nodes that moving the selection moves: those in it, and the ends of its pumps and valves. @param {Editor} editor */
export function movedNodes(editor) {
  return new Set(editor.selected.flatMap(({ key, table, v }) => (table === "nodes" ? [key] : table === "pipes" ? [] : [v.from, v.to])));
}

/** @param {Editor} editor @param {Shape} held @param {Pointer} start @returns {Drag} */
function moveDrag(editor, held, start) {
  const { scene, model } = editor;
  const nodes = movedNodes(editor);
  const links = scene.shapes(model.linksAt(nodes).map((row) => row.key));
  const key = held.row.key;
  const alone = nodes.size === 1;
  const guides = links.map(({ row, line }) => (row.v.from === key ? line[1] : line[line.length - 2]));
  /** @type {ReturnType<typeof scene.snap>} */
  let spot = { at: held.at };
  const moved = (/** @type {Point} */ p) => shifted(p, held.at, spot.at);
  return {
    move(p) {
      spot = alone ? scene.snap(p, guides, key) : { at: shifted(held.at, start.at, p.at) };
    },
    end() {
      const { node, pipe, at } = spot;
      const { id } = held.row.v;
      if (node !== undefined) {
        const into = model.get(node).v.id;
        if (editor.edit(`merging ${id}`, (m) => merge(m, key, node))) {
          editor.select([node]);
          editor.say(`Merged ${id} into ${into}, which has taken its pipes and its demand.`);
        }
      } else if (pipe !== undefined) {
        editor.edit(`connecting ${id}`, (m) => connect(m, key, pipe, at));
      } else {
        const typed = links.filter(({ row: { v } }) => v.length_drawn === false && nodes.has(v.from) !== nodes.has(v.to)).length;
        const done = editor.edit(alone ? `moving ${id}` : "moving the selection", (m) => move(m, nodes, held.at, at));
        if (done && typed)
          editor.say(`${plural(typed, "pipe")} kept a typed length. Tick “Length follows the map” on a pipe to change that.`);
      }
    },
    paint(c) {
      const lines = links.map(({ row, line }) => {
        const [from, to] = [nodes.has(row.v.from), nodes.has(row.v.to)];
        return line.map((p, i) => ((from && to) || (from && i === 0) || (to && i === line.length - 1) ? moved(p) : p));
      });
      ghost(c, editor, lines);
      markSpot(c, editor, spot);
      const target = spot.node ?? spot.pipe;
      if (target !== undefined)
        tip(c, editor, spot.at, `${spot.node === undefined ? "Connect to" : "Merge into"} ${model.get(target).v.id}`);
    },
  };
}
