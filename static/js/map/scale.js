/** @import {Model} from "./model.js" */

/** A warning if lengths measured on this map cannot be trusted, or "". An imported model seldom says what its coordinates are. @param {Model} model */
export function scaleDoubt(model) {
  if (model.projection.system !== model.settings.coordinates) {
    return "Some positions cannot be a longitude and a latitude, so the map takes them all as metres.";
  }
  const placed = model.all("pipes").filter(({ v }) => !v.length_drawn && model.get(v.from).v.x !== null && model.get(v.to).v.x !== null);
  const ratios = Float64Array.from(placed, (pipe) => pipe.v.length_m / (model.projection.lengthM(model.course(pipe)) || 1e-9)).sort();
  const ratio = ratios[ratios.length >> 1];
  if (ratios.length < 5 || Math.abs(Math.log(ratio)) < 0.15) return "";
  const feet = Math.abs(ratio / 0.3048 - 1) < 0.1 && model.projection.system === "metres";
  const advice = feet
    ? "X and Y seem to be in feet: say so under Background."
    : "Check the coordinates under Background, or type each length.";
  return `Typed lengths here are about ${Number(ratio.toPrecision(2))} times what the map measures, so drawn lengths will be wrong. ${advice}`;
}
