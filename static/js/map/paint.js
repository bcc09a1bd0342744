// Paints the network itself. The picture depends on the camera, the model and the results, and not on the pointer.

import { overlap } from "./geometry.js";
import { INK, labellerOf, MUTED, themeOf } from "./theme.js";

/** @import {Camera} from "./camera.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Shape} from "./scene.js" */
/** @import {Point} from "./types.js" */

export const FONT = '11px system-ui, "Segoe UI", "Liberation Sans", sans-serif';

/** The same outlines as in the server's plan. Those of links have X along the link. @type {Record<string, Path2D>} */
const SYMBOLS = {
  reservoir: new Path2D("M-10-6H10L5 6H-5z"),
  tank: new Path2D("M-8-8H8V1H3V8H-3V1H-8z"),
  pumps: new Path2D("M-8 0A8 8 0 108 0 8 8 0 10-8 0zM-5-3.5L6.5 0-5 3.5z"),
  valves: new Path2D("M-7-5L7 5V-5L-7 5z"),
  check: new Path2D("M-5-5L3 0-5 5zM3-5H5V5H3z"),
};

/** How large things are drawn at a camera's scale. A junction with no radius is left out. @param {Editor} editor @param {Camera} camera */
export function sizesAt({ scene }, camera) {
  const room = scene.typical * camera.scale;
  const crowded = room < 9 && scene.nodes.length > 400;
  const thinnest = scene.links.length > 3000 ? 1 : 2;
  return {
    room,
    width: Math.min(3.5, Math.max(thinnest, room / 14)),
    radius: crowded ? 0 : Math.min(5.5, Math.max(thinnest + 0.75, room / 9)),
  };
}

/** @param {CanvasRenderingContext2D | Path2D} path @param {Camera} camera @param {Point[]} line */
export function trace(path, camera, line) {
  const { scale } = camera;
  const [left, top] = [camera.width / 2 - camera.x * scale, camera.height / 2 + camera.y * scale];
  path.moveTo(left + line[0][0] * scale, top - line[0][1] * scale);
  for (let i = 1; i < line.length; i++) path.lineTo(left + line[i][0] * scale, top - line[i][1] * scale);
}

/** @param {CanvasRenderingContext2D | Path2D} path @param {Point} at @param {number} radius */
export function circle(path, [x, y], radius) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
}

/** @param {CanvasRenderingContext2D} c @param {string} text @param {number} x @param {number} y @param {string} colour */
export function haloed(c, text, x, y, colour) {
  Object.assign(c, { strokeStyle: "#fff", lineWidth: 3, fillStyle: colour });
  c.strokeText(text, x, y);
  c.fillText(text, x, y);
}

/** @param {CanvasRenderingContext2D} c @param {string} name @param {Point} at @param {number} angle @param {number} size @param {string} colour */
export function paintSymbol(c, name, [x, y], angle, size, colour) {
  c.save();
  c.translate(x, y);
  c.rotate(-angle);
  c.scale(size, size);
  Object.assign(c, { fillStyle: "#fff", strokeStyle: "#fff", lineWidth: 3 });
  c.stroke(SYMBOLS[name]);
  if (name === "pumps") c.fillRect(-5.5, -4, 12.5, 8);
  c.fillStyle = colour;
  c.fill(SYMBOLS[name], "evenodd");
  c.restore();
}

/** Returns how many elements were in view. @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Camera} camera */
export function paintNetwork(c, editor, camera) {
  const { scene, results, style } = editor;
  const [box, theme, sizes, set] = [camera.widened(20).box, themeOf(editor), sizesAt(editor, camera), results.set];
  const [links, nodes] = [scene.links, scene.nodes].map((shapes) => shapes.filter((shape) => overlap(shape.box, box)));
  const faded = results.outdated && set !== null && style.colour !== "zone";
  const colourOf = (/** @type {Shape} */ { row }) => (faded ? (row.key < 0 ? MUTED : fade(theme.colour(row))) : theme.colour(row));
  const shut = (/** @type {Shape} */ { row }) => {
    const state = results.outdated || !set?.converged ? row.v.status : results.value(row, "state", set);
    return state === "closed" || state === "shut by the flow";
  };

  // Hairlines with plain ends are several times quicker to draw, and at that width look the same.
  Object.assign(c, {
    lineCap: sizes.width > 1.5 ? "round" : "butt",
    lineJoin: sizes.width > 1.5 ? "round" : "bevel",
    lineWidth: sizes.width,
  });
  const closed = new Set(links.filter(shut));
  inBatches(
    links.filter((link) => !closed.has(link)),
    colourOf,
    (link) => trace(c, camera, link.line),
  );
  c.setLineDash([sizes.width, 2.5 * sizes.width]);
  inBatches([...closed], colourOf, (link) => trace(c, camera, link.line));
  c.setLineDash([]);

  if (style.arrows && set) {
    const flow = (/** @type {Shape} */ { row }) => results.value(row, "flow_lps", set) ?? 0;
    const long = links.filter((link) => link.row.table === "pipes" && link.length * camera.scale > 26 && Math.abs(flow(link)) > 1e-4);
    const size = 3 + sizes.width;
    const arrow = (/** @type {Shape} */ link) => {
      const [x, y] = camera.toScreen(link.at);
      const [dx, dy] = [Math.cos(link.angle), -Math.sin(link.angle)].map((d) => d * size * Math.sign(flow(link)));
      c.moveTo(x + dx, y + dy);
      c.lineTo(x - dx - dy * 0.85, y - dy + dx * 0.85);
      c.lineTo(x - dx + dy * 0.85, y - dy - dx * 0.85);
    };
    inBatches(long, colourOf, arrow, true);
  }

  const junctions = sizes.radius ? nodes.filter(({ row }) => row.v.kind === "junction") : [];
  const dots = (/** @type {number} */ radius) => (/** @type {Shape} */ node) => circle(c, camera.toScreen(node.at), radius);
  const white = () => "#fff";
  if (sizes.radius > 3) inBatches(junctions, white, dots(sizes.radius + 1), true);
  inBatches(junctions, colourOf, dots(sizes.radius), true);
  const laidOut = junctions.filter(({ row }) => row.v.x === null);
  inBatches(laidOut, white, dots(sizes.radius * 0.45), true);

  const size = Math.min(1.1, Math.max(scene.nodes.length > 400 ? 0.55 : 0.9, sizes.room / 30));
  for (const link of links) {
    const name = link.row.v.status === "check-valve" ? "check" : link.row.table;
    if (name !== "pipes") paintSymbol(c, name, camera.toScreen(link.at), link.angle, size, closed.has(link) ? "#8c959f" : INK);
  }
  for (const { row, at } of nodes) if (row.v.kind !== "junction") paintSymbol(c, row.v.kind, camera.toScreen(at), 0, size, INK);
  if (style.labels !== "none") paintLabels(c, camera, nodes, links, labellerOf(editor, theme), sizes.room, style.labels === "names");
  return links.length + nodes.length;

  /** Draws shapes of one colour together, a few hundred to a path, which is what rasterisers are quickest at.
   * @param {Shape[]} shapes @param {(shape: Shape) => string} colour @param {(shape: Shape) => void} outline */
  function inBatches(shapes, colour, outline, filled = false) {
    /** @type {Map<string, Shape[]>} */
    const groups = new Map();
    for (const shape of shapes) {
      const its = colour(shape);
      if (!groups.get(its)?.push(shape)) groups.set(its, [shape]);
    }
    for (const [its, group] of groups) {
      Object.assign(c, { fillStyle: its, strokeStyle: its });
      for (let start = 0; start < group.length; start += 100) {
        c.beginPath();
        for (const shape of group.slice(start, start + 100)) outline(shape);
        if (filled) c.fill();
        else c.stroke();
      }
    }
  }
}

/** @type {Map<string, string>} */
const fadedColours = new Map();

/** A colour half way to grey, for results that are outdated. @param {string} colour */
export function fade(colour) {
  if (!fadedColours.has(colour)) {
    fadedColours.set(colour, `rgb(${[1, 3, 5].map((at) => Math.round(0.4 * Number.parseInt(colour.slice(at, at + 2), 16) + 0.6 * 190))})`);
  }
  return fadedColours.get(colour) ?? colour;
}

/**
 * Writes the labels that have room, those of sources first. None overlaps another or a node.
 * @param {CanvasRenderingContext2D} c @param {Camera} camera @param {Shape[]} nodes @param {Shape[]} links
 * @param {(row: Shape["row"]) => string} label @param {number} room The pixels in an ordinary link. @param {boolean} names
 */
function paintLabels(c, camera, nodes, links, label, room, names) {
  const cell = 6;
  const across = Math.ceil(camera.width / cell);
  const taken = new Uint8Array(across * Math.ceil(camera.height / cell));
  const claim = (/** @type {number} */ x, /** @type {number} */ y, /** @type {number} */ width, /** @type {number} */ height) => {
    if (x < 0 || y < 0 || x + width >= camera.width || y + height >= camera.height) return false;
    const cells = [];
    for (let row = Math.floor(y / cell); row * cell < y + height; row++) {
      for (let column = Math.floor(x / cell); column * cell < x + width; column++) cells.push(row * across + column);
    }
    if (cells.some((i) => taken[i])) return false;
    for (const i of cells) taken[i] = 1;
    return true;
  };
  const roomy = room > 30 || nodes.length < 40;
  for (const [x, y] of roomy ? nodes.map((node) => camera.toScreen(node.at)) : []) claim(x - 1, y - 1, 2, 2);
  const labelled = [
    ...nodes.filter(({ row }) => row.v.kind !== "junction"),
    ...(roomy ? nodes.filter(({ row }) => row.v.kind === "junction") : []),
    ...(roomy ? links.filter((link) => link.row.table !== "pipes" || link.length * camera.scale > (names ? 110 : 30)) : []),
  ];
  Object.assign(c, { font: FONT, textBaseline: "top", textAlign: "left", lineJoin: "round" });
  for (const { row, at, angle, length } of labelled) {
    const text = label(row);
    if (!text) continue;
    const [[x, y], width] = [camera.toScreen(at), c.measureText(text).width];
    if (row.table === "pipes") {
      // A pipe's label lies along it, so that there is no doubt which pipe it belongs to.
      const turn = Math.atan(Math.tan(-angle));
      const [sin, cos] = [Math.sin(turn), Math.cos(turn)];
      const [wide, high] = [width * cos + 9 * Math.abs(sin), width * Math.abs(sin) + 9 * cos];
      if (length * camera.scale < width + 8 || !claim(x + 11 * sin - wide / 2, y - 11 * cos - high / 2, wide, high)) continue;
      c.save();
      c.translate(x, y);
      c.rotate(turn);
      haloed(c, text, -width / 2, -17, MUTED);
      c.restore();
      continue;
    }
    const gap = row.v.kind === "junction" ? 7 : 11;
    const [right, left, above, below] = [x + gap, x - gap - width, y - gap - 11, y + gap];
    // The first corner is one that the link does not run through.
    const corners = Math.sin(2 * angle) > 0 ? [right, below, left, above] : [right, above, left, below];
    for (let i = 0; i < corners.length; i += 2) {
      if (!claim(corners[i], corners[i + 1], width, 11)) continue;
      haloed(c, text, corners[i], corners[i + 1], row.table === "nodes" ? INK : MUTED);
      break;
    }
  }
}
