// Starts the network map. docs/map.md says how the parts fit together.

import { Charts } from "./charts.js";
import { Commands } from "./commands.js";
import { offerStyles, offerTime } from "./display.js";
import { make, part } from "./dom.js";
import { hasWork, openModel, readDraft } from "./draft.js";
import { Editor } from "./editor.js";
import { offerFind } from "./find.js";
import { markCase } from "./frame.js";
import { followKeys } from "./keyboard.js";
import { Panel } from "./panel.js";
import { followPointers } from "./pointer.js";
import { Failure } from "./server.js";
import { Session } from "./session.js";
import { Surface } from "./surface.js";

/** @import {Page} from "./types.js" */

const root = part("map", HTMLElement);
/** @type {Page} */
const page = JSON.parse(root.dataset.page ?? "");
const draft = page.editable ? readDraft(page) : null;
root.hidden = false;
const model = await openModel(page, hasWork(draft) ? draft.base : page.revision, draft?.edits ?? []).catch((error) => {
  const reason = error instanceof Failure ? error.message : "";
  root.replaceWith(
    make("p", { className: "banner error", role: "alert" }, `The map could not be opened. ${reason} Reload the page to try again.`),
  );
  throw error;
});

/** The map's state, for tests and for the browser's console. */
export const editor = new Editor(page, model);

const canvas = part("map-canvas", HTMLCanvasElement);
const surface = new Surface(editor, canvas);
const commands = new Commands(editor, surface.underlay);
const panel = new Panel(editor, commands);
const session = page.editable ? new Session(editor) : null;

/** @type {Record<string, () => unknown>} */
const buttons = {
  undo: () => editor.turns.afterTyping(() => commands.history("undo")),
  redo: () => editor.turns.afterTyping(() => commands.history("redo")),
  "zoom-in": () => commands.zoom(1.5),
  "zoom-out": () => commands.zoom(1 / 1.5),
  fit: () => editor.fit(),
  enlarge: () => commands.enlarge(),
  background: () => commands.background(),
  discard: () => session?.discard(),
  preview: () => session?.preview(),
};
root.addEventListener("click", ({ target }) => {
  const pressed = target instanceof Element ? target.closest("button")?.dataset : undefined;
  editor.turns.inOrder(() => {
    if (pressed?.command) buttons[pressed.command]();
    if (!pressed?.tool) return;
    commands.use(pressed.tool);
    canvas.focus({ preventScroll: true });
  });
});

/** The tab remembers where it was looking, across a save, a reload or a change of case. Returns that place, if any. */
function rememberView() {
  const name = `gradeline.map.view.${page.root}`;
  try {
    const storage = sessionStorage;
    window.addEventListener("pagehide", () => {
      const { x, y, scale } = editor.camera;
      const enlarged = root.classList.contains("enlarged");
      storage.setItem(
        name,
        JSON.stringify({
          place: { x, y, scale },
          style: editor.style,
          enlarged,
          fitted: editor.fitted,
          system: editor.scene.system,
          nodes: editor.scene.nodes.length,
        }),
      );
    });
    const view = JSON.parse(storage.getItem(name) ?? "{}");
    Object.assign(editor.style, view.style);
    // After an import the old place would mean nothing.
    if (view.system !== editor.scene.system || view.nodes !== editor.scene.nodes.length) return null;
    root.classList.toggle("enlarged", view.enlarged);
    return view.fitted ? null : view.place;
  } catch {
    return null; // the browser allows no storage
  }
}

const place = rememberView();
offerStyles(editor);
offerTime(editor);
offerFind(editor);
new Charts(editor);
followPointers(editor, canvas);
followKeys(editor, commands, panel, session);
commands.use("select");
editor.on(["results", "model"], () => markCase(editor));
if (draft) session?.keeper.restore(draft);
editor.modelChanged();
surface.measure();
if (place) Object.assign(editor.camera, place);
else editor.fit();
const selected = new URLSearchParams(location.search).get("select");
if (selected) editor.reveal(selected.split(",").map(Number));
if (selected && editor.selection.size === 0) editor.say("That element is not on this map.");
if (hasWork(draft)) session?.resume(draft);
await editor.results.load(null).catch((error) => editor.report(error));
root.dataset.ready = "";
