// The controls for what the map shows: its colours and labels, the legend, and the time in the run.

import { make, part, write } from "./dom.js";
import { fade } from "./paint.js";
import { NO_VALUE, themeOf } from "./theme.js";

/** @import {Editor} from "./editor.js" */

/** As in "26:30". @param {number} seconds */
function hoursAndMinutes(seconds) {
  const [minutes, left] = [Math.floor(seconds / 60), seconds % 60];
  const two = (/** @type {number} */ n) => String(n).padStart(2, "0");
  return `${Math.floor(minutes / 60)}:${two(minutes % 60)}${left ? `:${two(left)}` : ""}`;
}

/** @param {Editor} editor @param {number} time */
function timeText({ model }, time) {
  const clock = Math.round(model.inputs.clock);
  return `${hoursAndMinutes(time)} into the run${clock ? `, at ${hoursAndMinutes((time + clock) % 86400)}` : ""}`;
}

/** What the results on show are of. @param {Editor} editor */
export function resultsTitle(editor) {
  const { set, time } = editor.results;
  return time === null ? (set?.label ?? "") : timeText(editor, time);
}

/** @param {Editor} editor */
export function offerStyles(editor) {
  const { style } = editor;
  const [colour, labels, arrows] = [
    part("map-colour", HTMLSelectElement),
    part("map-labels", HTMLSelectElement),
    part("map-arrows", HTMLInputElement),
  ];
  const choose = () => {
    // The tab may remember a colouring that is no longer offered.
    if (![...colour.options].some(({ value }) => value === style.colour)) style.colour = colour.options[0].value;
    [colour.value, labels.value, arrows.checked] = [style.colour, style.labels, style.arrows];
  };
  choose();
  editor.on(["frame"], choose);
  for (const control of [colour, labels, arrows]) {
    control.addEventListener("change", () => {
      Object.assign(style, { colour: colour.value, labels: labels.value, arrows: arrows.checked });
      editor.emit("style");
    });
  }
  editor.on(["style", "results", "model", "frame"], () => {
    showLegend(editor);
    showState(editor);
  });
}

/** @param {Editor} editor */
function showLegend(editor) {
  const { results, style, scene } = editor;
  const [theme, legend] = [themeOf(editor), part("map-legend", HTMLElement)];
  const ofResults = style.colour !== "zone";
  const lacking = ofResults && scene.links.some(({ row }) => row.table === "pipes" && theme.colour(row) === NO_VALUE);
  const items = [...theme.keys, ...(lacking ? [[NO_VALUE, "no value"]] : [])].map(([colour, label]) => {
    const swatch = make("span");
    swatch.style.background = ofResults && results.outdated ? fade(colour) : colour;
    return make("li", {}, swatch, label);
  });
  legend.hidden = theme.keys.length === 0;
  legend.replaceChildren(make("strong", {}, theme.title), make("ul", {}, ...items));
}

/** @param {Editor} editor */
function showState(editor) {
  const { results, scene } = editor;
  const state = part("map-state", HTMLElement);
  let [tone, text] = ["", resultsTitle(editor)];
  if (results.outdated) [tone, text] = ["warning", "Results are outdated: preview or save"];
  else if (!results.set) text = "No results";
  else if (!results.set.converged) [tone, text] = ["error", `${text}: not balanced, so there are no values`];
  else if (results.previewing) [tone, text] = ["good", `Preview, not saved: ${text}`];
  Object.assign(state, { className: `badge ${tone}`, hidden: scene.nodes.length === 0 });
  write(state, text);
}

/** @param {Editor} editor */
export function offerTime(editor) {
  const { results } = editor;
  const [slider, play, steady] = [
    part("map-slider", HTMLInputElement),
    part("map-play", HTMLButtonElement),
    part("map-steady", HTMLButtonElement),
  ];
  const times = () => editor.model.inputs.times ?? [];
  let [playing, loading, timer] = [false, false, 0];
  /** @type {number | null} */
  let wanted = null;

  function render() {
    part("map-time", HTMLElement).hidden = times().length < 2;
    slider.max = String(times().length - 1);
    [slider.disabled, play.disabled, steady.disabled] = [results.previewing, results.previewing, results.time === null];
    slider.ariaValueText = results.time === null ? "Design case" : timeText(editor, results.time);
    const idle = results.previewing ? "Save to see the run over time" : "Drag for the run over time";
    write(part("map-clock", HTMLElement), results.time === null ? idle : slider.ariaValueText);
    write(play, playing ? "Pause" : "Play");
  }

  // One request at a time, and always for the newest position, so that dragging never builds a queue.
  /** @param {number | null} time */
  async function turnTo(time) {
    wanted = time;
    if (loading) return;
    loading = true;
    try {
      for (let asked; asked !== wanted; ) {
        asked = wanted;
        await results.load(asked);
      }
    } catch (error) {
      playing = false;
      editor.report(error);
    }
    loading = false;
    render();
  }

  async function advance() {
    slider.valueAsNumber = results.time === null ? 0 : (slider.valueAsNumber + 1) % times().length;
    await turnTo(times()[slider.valueAsNumber]);
    playing &&= slider.valueAsNumber + 1 < times().length && !results.previewing;
    if (playing) timer = setTimeout(advance, 300);
    render();
  }

  const stop = () => {
    playing = false;
    clearTimeout(timer);
  };
  slider.addEventListener("input", () => {
    stop();
    turnTo(times()[slider.valueAsNumber]);
  });
  play.addEventListener("click", () => {
    const start = !playing;
    stop();
    playing = start;
    if (start) advance();
    render();
  });
  steady.addEventListener("click", () => {
    stop();
    slider.valueAsNumber = 0;
    turnTo(null);
  });
  editor.on(["results", "model"], render);
}
