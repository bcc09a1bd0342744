// The canvas. The network is painted to a picture of its own, which each frame lays between the
// underlay and the marks of the moment. While a large network is being moved, that picture is slid
// and stretched, and painted afresh only once the movement pauses.

import { METRES_PER_FOOT, overlap, roundDown } from "./geometry.js";
import { circle, FONT, haloed, paintNetwork, sizesAt, trace } from "./paint.js";
import { ACCENT, ALARM, INK, MUTED } from "./theme.js";
import { Underlay } from "./underlay.js";

/** @import {Camera} from "./camera.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Shape} from "./scene.js" */

/** Up to this many elements, painting afresh on every frame is quick enough. */
const FEW = 500;
const PAUSE_MS = 140;

/** @param {HTMLCanvasElement} canvas @param {Camera} camera */
function blank(canvas, camera) {
  const [width, height] = [camera.width, camera.height].map((size) => Math.max(1, Math.round(size * devicePixelRatio)));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const c = canvas.getContext("2d");
  if (!c) throw new Error("This browser cannot draw on a canvas.");
  c.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  c.clearRect(0, 0, camera.width, camera.height);
  return c;
}

/** Draws a broad line along links, and a disc at nodes. @param {CanvasRenderingContext2D} c @param {Editor} editor @param {Camera} camera @param {Shape[]} shapes @param {string} colour */
export function highlight(c, editor, camera, shapes, colour) {
  const [sizes, box] = [sizesAt(editor, camera), camera.box];
  const spare = shapes.length > 500 ? 2 : 7;
  Object.assign(c, { strokeStyle: colour, fillStyle: colour, lineWidth: sizes.width + spare, lineCap: "round", lineJoin: "round" });
  for (const { row, at, line } of shapes.filter((shape) => overlap(shape.box, box))) {
    c.beginPath();
    if (line.length > 1) {
      trace(c, camera, line);
      c.stroke();
      c.beginPath();
    }
    if (row.table !== "pipes") {
      circle(c, camera.toScreen(at), row.v.kind === "junction" ? sizes.radius + spare * 0.8 : 15);
      c.fill();
    }
  }
}

export class Surface {
  #picture = document.createElement("canvas");
  /** @type {Camera | null} What the picture shows. Null once it is out of date. */ #pictured = null;
  #moved = false;
  #light = true;
  #frame = 0;
  #pause = 0;

  /** @param {Editor} editor @param {HTMLCanvasElement} canvas */
  constructor(editor, canvas) {
    this.editor = editor;
    this.canvas = canvas;
    this.underlay = new Underlay(editor);
    const repaint = () => {
      this.#pictured = null;
      this.#request();
    };
    editor.on(["model", "results", "style", "selection"], repaint);
    editor.on(["overlay", "tool"], () => this.#request());
    editor.on(["view"], () => {
      this.#moved = true;
      this.#request();
      clearTimeout(this.#pause);
      if (!this.#light) this.#pause = setTimeout(repaint, PAUSE_MS);
    });
    this.measure();
    new ResizeObserver(() => {
      this.measure();
      if (editor.fitted) editor.fit();
      this.#pictured = null;
      this.#paint();
    }).observe(canvas);
  }

  measure() {
    Object.assign(this.editor.camera, { width: this.canvas.clientWidth, height: this.canvas.clientHeight });
  }

  #request() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#paint();
    });
  }

  /** Whether the picture still covers most of what a pan has brought into view. @param {Camera} pictured */
  #covers(pictured) {
    const { camera } = this.editor;
    const [x, y] = camera.toScreen([pictured.x, pictured.y]);
    return Math.abs(x - camera.width / 2) < pictured.width / 2.5 && Math.abs(y - camera.height / 2) < pictured.height / 2.5;
  }

  #paintPicture() {
    const { editor } = this;
    const { scene } = editor;
    const camera = editor.camera.widened(scene.byKey.size > FEW ? 240 : 0);
    const c = blank(this.#picture, camera);
    highlight(c, editor, camera, scene.shapes(editor.path), "#ffd9a0");
    highlight(c, editor, camera, scene.shapes(editor.selection), "#8cc2fa");
    this.#light = paintNetwork(c, editor, camera) <= FEW;
    const failing = editor.results.outdated || editor.results.time !== null ? [] : (editor.results.set?.findings ?? []);
    const keys = [
      ...editor.faults.keys(),
      ...failing.filter((f) => f.severity === "error" && (!f.case || f.case === editor.results.set?.case)).map((f) => f.key ?? 0),
    ];
    Object.assign(c, { strokeStyle: ALARM, lineWidth: 1.5 });
    c.beginPath();
    for (const { at } of scene.shapes(new Set(keys))) circle(c, camera.toScreen(at), sizesAt(editor, camera).radius + 4);
    c.stroke();
    return camera;
  }

  #paint() {
    const { editor } = this;
    const { camera } = editor;
    if (!this.#pictured || (this.#moved && (this.#light || !this.#covers(this.#pictured)))) this.#pictured = this.#paintPicture();
    this.#moved = false;
    const c = blank(this.canvas, camera);
    this.underlay.paint(c);
    const box = this.#pictured.box;
    const stretch = camera.scale / this.#pictured.scale / devicePixelRatio;
    const [left, top] = camera.toScreen([box.left, box.top]).map((at) => Math.round(at * devicePixelRatio) / devicePixelRatio);
    c.drawImage(this.#picture, left, top, this.#picture.width * stretch, this.#picture.height * stretch);
    Object.assign(c, { font: FONT, textBaseline: "alphabetic", textAlign: "left", lineJoin: "round", lineCap: "round" });
    this.#footer(c);
    c.textAlign = "left";
    c.save();
    if (editor.drag) editor.drag.paint?.(c);
    else editor.tool?.paint?.(c, editor.pointer);
    c.restore();
    if (editor.cross) {
      c.fillStyle = ACCENT;
      c.fillRect(camera.width / 2 - 14, camera.height / 2 - 1, 28, 2);
      c.fillRect(camera.width / 2 - 1, camera.height / 2 - 14, 2, 28);
    }
  }

  /** The scale bar, the pointer's coordinates and the tiles' credit. @param {CanvasRenderingContext2D} c */
  #footer(c) {
    const { camera, model, page, pointer, scene } = this.editor;
    const [right, base] = [camera.width - 12, camera.height - 10];
    c.textAlign = "right";
    if (this.underlay.showsTiles) haloed(c, page.tiles.attribution, right, base - 16, MUTED);
    const laidOut = scene.nodes.length > 0 && scene.nodes.every(({ row }) => row.v.x === null);
    if (laidOut || this.editor.scaleDoubt) {
      haloed(c, laidOut ? "Automatic layout, not to scale" : "Scale in doubt: see Background", right, base, MUTED);
      return;
    }
    const feet = model.inputs.units === "us";
    const perPixel = model.projection.metresPerUnit([camera.x, camera.y]) / camera.scale / (feet ? METRES_PER_FOOT : 1);
    const length = roundDown(110 * perPixel);
    const pixels = length / perPixel;
    c.fillStyle = INK;
    c.fillRect(right - pixels, base - 1, pixels, 1.5);
    for (const x of [right - pixels, right - 1]) c.fillRect(x, base - 6, 1.5, 6);
    haloed(c, `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${feet ? "ft" : "m"}`, right - pixels - 6, base, INK);
    if (pointer) {
      const place = model.projection.fromPlane(pointer.at).map((v) => v.toFixed(model.projection.geographic ? 6 : model.decimals - 1));
      haloed(c, place.join(", "), right - 190, base, MUTED);
    }
  }
}
