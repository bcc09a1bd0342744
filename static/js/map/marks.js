// The marks that tools draw over the map.

import { capital, display } from "./dom.js";
import { circle, trace } from "./paint.js";
import { highlight } from "./surface.js";
import { ACCENT, INK } from "./theme.js";

/** @import {Editor} from "./editor.js" */
/** @import {Spot} from "./edits.js" */
/** @import {Shape} from "./scene.js" */
/** @import {Point} from "./types.js" */

/** @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Point[][]} lines */
export function ghost(c, { camera }, lines, width = 2) {
  Object.assign(c, { strokeStyle: ACCENT, lineWidth: width });
  c.setLineDash([6, 5]);
  c.beginPath();
  for (const line of lines) trace(c, camera, line);
  c.stroke();
  c.setLineDash([]);
}

/** @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Point} at @param {number} radius */
export function handle(c, { camera }, at, radius, fill = "#fff") {
  Object.assign(c, { strokeStyle: ACCENT, lineWidth: 1.5, fillStyle: fill });
  c.beginPath();
  circle(c, camera.toScreen(at), radius);
  c.fill();
  c.stroke();
}

/** A small label beside a place, kept on the canvas. @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Point} at @param {string} text */
export function tip(c, { camera }, at, text) {
  if (!text) return;
  const [[x, y], width] = [camera.toScreen(at), c.measureText(text).width + 12];
  const [left, top] = [Math.max(2, Math.min(x + 14, camera.width - width - 2)), y + 40 > camera.height ? y - 34 : y + 14];
  c.fillStyle = INK;
  c.beginPath();
  c.roundRect(left, top, width, 20, 4);
  c.fill();
  c.fillStyle = "#fff";
  c.fillText(text, left + 6, top + 14);
}

/** Shows where a click would land, and what it has snapped to. @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Spot & {guides?: Point[]}} spot */
export function markSpot(c, editor, spot) {
  const lines = (spot.guides ?? []).map((guide) => [guide, spot.at]);
  ghost(c, editor, lines, 0.75);
  highlight(c, editor, editor.camera, editor.scene.shapes([spot.node ?? spot.pipe ?? 0]), "#0b6fd640");
  handle(c, editor, spot.at, 4.5, spot.node === undefined ? "#fff" : ACCENT);
}

/** Lights an element, and names it with its chief results. @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Shape} shape @param {Point} at */
export function markHovered(c, editor, shape, at) {
  const { model, results } = editor;
  const { row } = shape;
  highlight(c, editor, editor.camera, [shape], "#0b6fd630");
  const figures = (row.v.kind === "junction" ? ["pressure_m"] : ["head_m", "diameter_mm", "flow_lps", "velocity_ms"]).flatMap((name) => {
    const [column, value] = [model.tables[row.table].results.find((r) => r.name === name), row.v[name] ?? results.value(row, name)];
    return column && value !== null ? display(column, value) : [];
  });
  tip(c, editor, at, [capital(model.title(row)), ...figures].join(" · ") + (figures.length > 0 && results.outdated ? " (outdated)" : ""));
}

/** A line's length on the ground, in the project's units. @param {Editor} editor @param {Point[]} line */
export function lengthText({ model }, line) {
  return display(model.column("pipes", "length_m"), model.projection.groundM(line));
}
