// The box that finds elements by name.

import { capital, make, part } from "./dom.js";

/** @import {Editor} from "./editor.js" */
/** @import {Row} from "./types.js" */

/** @param {Editor} editor */
export function offerFind(editor) {
  const [input, list] = [part("map-find", HTMLInputElement), part("map-found", HTMLElement)];
  /** @type {Row[]} */
  let found = [];
  let active = 0;

  function render() {
    const options = found.map((row, i) => {
      const option = make(
        "div",
        { id: `map-found-${i}`, role: "option", ariaSelected: String(i === active) },
        capital(editor.model.title(row)),
      );
      option.onpointerdown = (event) => event.preventDefault(); // keeps the focus, and so the list
      option.onclick = () => editor.turns.inOrder(() => choose(row));
      return option;
    });
    list.replaceChildren(
      ...(options.length > 0 ? options : [make("div", { role: "option", ariaDisabled: "true" }, "Nothing has that name")]),
    );
    list.hidden = input.value.trim() === "" || document.activeElement !== input;
    input.ariaExpanded = String(!list.hidden);
    input.setAttribute("aria-activedescendant", list.hidden ? "" : (options[active]?.id ?? ""));
  }

  /** @param {Row} row */
  function choose(row) {
    editor.reveal([row.key]);
    part("map-canvas", HTMLElement).focus({ preventScroll: true });
  }

  function search() {
    const text = input.value.trim().toLowerCase();
    const rank = (/** @type {Row} */ row) => row.v.id.toLowerCase().indexOf(text) * 1000 + row.v.id.length;
    const rows = [...editor.scene.byKey.values()].map(({ row }) => row).filter((row) => text && row.v.id.toLowerCase().includes(text));
    [found, active] = [rows.sort((a, b) => rank(a) - rank(b)).slice(0, 8), 0];
    render();
  }

  input.addEventListener("input", search);
  input.addEventListener("blur", render);
  input.addEventListener("focus", () => {
    input.select();
    search();
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && found[active]) choose(found[active]);
    else if (event.key === "Escape") part("map-canvas", HTMLElement).focus({ preventScroll: true });
    else if (event.key === "ArrowDown") active = Math.min(active + 1, found.length - 1);
    else if (event.key === "ArrowUp") active = Math.max(active - 1, 0);
    else return;
    event.preventDefault();
    render();
  });
}
