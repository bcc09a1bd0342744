// Putting a site plan beneath the network.

import { button, make } from "./dom.js";
import { between, shifted } from "./geometry.js";
import { ghost, handle, lengthText, tip } from "./marks.js";
import { ask, readValue } from "./server.js";
import { ACCENT } from "./theme.js";

/** @import {Editor} from "./editor.js" */
/** @import {Underlay} from "./underlay.js" */
/** @import {Point, Tool} from "./types.js" */

/** Uploads an image and lays it across the view. Says whether that worked. @param {Editor} editor @param {File} file */
export async function addSitePlan(editor, file) {
  try {
    const { digest } = await ask(editor.page, "site-plans", {}, file);
    const { camera, model } = editor;
    const [plan_x, plan_y] = model.coordinates([camera.x, camera.y]);
    const width = (0.8 * camera.width * model.projection.metresPerUnit([camera.x, camera.y])) / camera.scale;
    const place = model.settings.site_plan ? {} : { plan_x, plan_y, plan_width_m: Math.min(1e7, Number(width.toPrecision(3))) };
    return editor.edit("adding the site plan", (m) => m.set(m.settingsKey, { site_plan: digest, ...place }));
  } catch (error) {
    editor.report(error);
    return false;
  }
}

/** Drags the site plan into place, and scales it by a known distance. @param {Editor} editor @param {Underlay} underlay @returns {Tool} */
export function planTool(editor, underlay) {
  /** @type {Point[]} */
  let ends = [];
  const centre = () => editor.model.projection.toPlane([editor.model.settings.plan_x, editor.model.settings.plan_y]);
  const finish = () => {
    const underWay = ends.length > 0;
    ends = [];
    editor.show("scale");
    editor.say("");
    return underWay;
  };

  /** @param {string} text */
  async function scaleTo(text) {
    const { model, page } = editor;
    const points = ends;
    const value = await readValue(page, { table: "pipes", field: "length_m", text, units: model.inputs.units });
    editor.turns.afterTyping(() => points === ends && scale(value));
  }

  /** @param {number} value The true distance, in metres. */
  function scale(value) {
    const { model } = editor;
    const factor = value / model.projection.groundM(ends);
    const [plan_x, plan_y] = model.coordinates(between(ends[0], centre(), factor));
    const plan_width_m = Number((model.settings.plan_width_m * factor).toPrecision(7));
    if (!editor.edit("scaling the site plan", (m) => m.set(m.settingsKey, { plan_x, plan_y, plan_width_m }))) return;
    editor.camera.zoom(1 / factor, editor.camera.toScreen(ends[0]));
    editor.emit("view");
    finish();
    editor.say("The site plan is scaled. Drag it into place, or choose Pipe and trace over it.");
  }

  function askDistance() {
    const input = make("input", { id: "map-distance", inputMode: "decimal", autocomplete: "off" });
    const apply = () => scaleTo(input.value).catch((error) => editor.report(error));
    input.onkeydown = (event) => event.key === "Enter" && apply();
    const label = make(
      "label",
      { htmlFor: input.id },
      `True distance between the two points (${editor.model.column("pipes", "length_m")?.symbol})`,
    );
    editor.show("scale", "", make("div", { className: "row" }, label, input, button({ label: "Scale the plan", run: apply })));
    input.focus();
  }

  return {
    hint: () =>
      ends.length === 1 ? "Click the second point." : "To scale the site plan, click two points a known distance apart. Drag to move it.",
    click(p) {
      if (p.double) return;
      ends = ends.length === 1 ? [ends[0], p.at] : [p.at];
      editor.show("scale");
      editor.say("");
      if (ends.length === 2 && editor.model.projection.groundM(ends) > 0) askDistance();
    },
    drag: (start) => ({
      move(p) {
        underlay.planShift = shifted([0, 0], start.at, p.at);
      },
      end(p) {
        underlay.planShift = [0, 0];
        const [plan_x, plan_y] = editor.model.coordinates(shifted(centre(), start.at, p.at));
        editor.edit("moving the site plan", (m) => m.set(m.settingsKey, { plan_x, plan_y }));
      },
      cancel() {
        underlay.planShift = [0, 0];
      },
    }),
    finish,
    paint(c, p) {
      const line = ends.length === 1 && p ? [ends[0], p.at] : ends;
      for (const at of ends) handle(c, editor, at, 4, ACCENT);
      if (line.length < 2) return;
      ghost(c, editor, [line]);
      tip(c, editor, line[1], `now ${lengthText(editor, line)}`);
    },
  };
}
