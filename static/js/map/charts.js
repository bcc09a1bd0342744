// The chart beneath the map: a grade line while that tool is in hand, or else the selection's time series. The server draws both.

import { resultsTitle } from "./display.js";
import { button, make, part } from "./dom.js";
import { address, ask, Failure } from "./server.js";

/** @import {Editor} from "./editor.js" */
/** @import {Row} from "./types.js" */

export class Charts {
  /** The time series last chosen. */ #field = "";
  /** The address of the chart on show. */ #shown = "";
  #loading = false;
  #title = make("h2", { className: "grow" });
  #stale = make("span", { className: "badge warning" }, "Outdated: of the saved revision");
  #choices = make("div", { className: "row" });
  #picture = make("div", { className: "map-picture" });
  #timeSeries = false;

  /** @param {Editor} editor */
  constructor(editor) {
    this.editor = editor;
    this.element = part("map-chart", HTMLElement);
    this.element.append(make("div", { className: "row" }, this.#title, this.#stale, this.#choices), this.#picture);
    this.opener = button({ label: "Time series", pressed: false, run: () => this.#toggle() });
    part("map-time", HTMLElement).append(this.opener);
    editor.on(["tool", "selection", "results", "model"], () => this.#update());
    new ResizeObserver(() => this.#update()).observe(this.element);
  }

  #toggle() {
    this.#timeSeries = !this.#timeSeries;
    this.opener.ariaPressed = String(this.#timeSeries);
    this.#update();
  }

  /** @returns {{route: string, query: Record<string, string | number | null>, row?: Row} | null} */
  #wanted() {
    const { model, page, results, selection, stops, toolName } = this.editor;
    const query = {
      rev: model.inputs.revision,
      case: page.case,
      time: results.time,
      width: Math.round(this.#picture.clientWidth / 20) * 20,
    };
    if (toolName === "grade") return stops.length > 1 ? { route: "grade-line", query: { ...query, through: stops.join(",") } } : null;
    const [row] = selection.size === 1 ? this.editor.selected : [];
    if (!row || row.key < 0 || !this.#timeSeries) return null;
    const { varying } = model.tables[row.table];
    return { route: "series", query: { ...query, key: row.key, field: varying.includes(this.#field) ? this.#field : varying[0] }, row };
  }

  async #update() {
    const { editor } = this;
    // The room is kept for as long as a chart may come, so that the map does not move under the pointer.
    this.element.hidden = editor.toolName !== "grade" && !this.#timeSeries;
    this.#stale.hidden = editor.model.edits.length === 0;
    const wanted = this.#wanted();
    const target = wanted ? address(editor.page, `/network/map/${wanted.route}`, wanted.query) : editor.toolName;
    if (target === this.#shown || this.#loading) return;
    this.#shown = target;
    if (!wanted) {
      const grade = editor.toolName === "grade";
      return this.#show(grade ? "Grade line" : "Time series", grade ? "Click two nodes." : "Select one saved node or link.", [], []);
    }
    this.#loading = true;
    try {
      const { title, svg, marked } = await ask(editor.page, wanted.route, wanted.query);
      const picture = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
      const image = make("a", { href: target, target: "_blank" }, "Open as an image");
      const when = wanted.row || editor.results.previewing ? "" : ` · ${resultsTitle(editor)}`;
      this.#show(title + when, picture, [...this.#fieldButtons(wanted.row, wanted.query.field), image], marked);
    } catch (error) {
      if (!(error instanceof Failure) || error.status === 401) editor.report(error);
      this.#show("No chart", error instanceof Error ? error.message : "", [], []);
    } finally {
      this.#loading = false;
    }
    this.#update();
  }

  /** @param {Row | undefined} row @param {unknown} current */
  #fieldButtons(row, current) {
    if (!row) return [];
    const { varying, results } = this.editor.model.tables[row.table];
    return varying.map((name) => {
      const run = () => {
        this.#field = name;
        this.#update();
      };
      return button({ label: results.find((c) => c.name === name)?.label ?? name, pressed: name === current, run });
    });
  }

  /** @param {string} title @param {Node | string} content @param {HTMLElement[]} choices @param {number[]} path */
  #show(title, content, choices, path) {
    const focused = [...this.#choices.children].findIndex((choice) => choice.matches(":focus"));
    this.#title.textContent = title;
    this.#picture.replaceChildren(content);
    this.#choices.replaceChildren(...choices);
    choices[focused]?.focus();
    if (path.length + this.editor.path.length === 0) return;
    this.editor.path = path;
    this.editor.emit("style");
  }
}
