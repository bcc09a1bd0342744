// The page round the map, which the server draws: the project's header, the picker of cases and their table.

import { localiseTimes } from "../times.js";
import { part } from "./dom.js";
import { address, PATIENCE_MS } from "./server.js";
import { steadily } from "./steady.js";

/** @import {Editor} from "./editor.js" */
/** @import {Page} from "./types.js" */

/**
 * Draws the frame again for the newest revision. A failure leaves it as it was.
 * @param {Editor} editor @param {string | null} saved The revision to announce.
 */
export async function refreshFrame(editor, saved = null) {
  const { page } = editor;
  const text = await fetch(address(page, "/network", { rev: null, case: page.case, saved }), { signal: AbortSignal.timeout(PATIENCE_MS) })
    .then((response) => response.text())
    .catch(() => "");
  const fresh = new DOMParser().parseFromString(text, "text/html");
  const twin = fresh.getElementById("map");
  /** @type {Page | null} */
  const newest = JSON.parse(twin?.dataset.page ?? "null");
  if (!twin || !newest || newest.revision < page.revision) return;
  const otherCase = newest.case !== page.case;
  Object.assign(page, { revision: newest.revision, case: newest.case }, otherCase && { kept: newest.kept });
  if (otherCase) history.replaceState(null, "", address(page, "/network"));
  steadily("frame", () => {
    replaceFrame(fresh, twin);
    markCase(editor);
    editor.emit("frame");
  });
  if (otherCase) await editor.results.load(null).catch((error) => editor.report(error));
}

/** @param {Document} fresh @param {HTMLElement} twin The fresh page's own map. */
function replaceFrame(fresh, twin) {
  const root = part("map", HTMLElement);
  const top = root.getBoundingClientRect().top;
  const drawn = (/** @type {Element} */ element) => !element.matches("#map, script, noscript, link");
  const siblings = [...(twin.parentElement?.children ?? [])];
  const at = siblings.indexOf(twin);
  for (const old of [...(root.parentElement?.children ?? [])].filter(drawn)) old.remove();
  root.before(...siblings.slice(0, at).filter(drawn));
  root.after(...siblings.slice(at).filter(drawn));
  document.querySelector(".masthead")?.replaceWith(fresh.querySelector(".masthead") ?? "");
  document.title = fresh.title;
  part("map-colour", HTMLElement).replaceChildren(...twin.querySelectorAll("#map-colour option"));
  localiseTimes();
  window.scrollBy(0, root.getBoundingClientRect().top - top);
}

/** Marks the case whose results are on show, and hides any that a preview no longer has. @param {Editor} editor */
export function markCase({ results }) {
  const { set, time, previewing } = results;
  if (!set || time !== null) return;
  for (const link of document.querySelectorAll("nav[aria-label='Design case'] a")) {
    const id = new URLSearchParams(link.getAttribute("href")?.split("?")[1]).get("case") ?? "";
    link.ariaCurrent = id === set.case ? "page" : null;
    link.toggleAttribute("hidden", previewing && !set.cases?.includes(id));
  }
}
