// The side panel: the selection's fields and results, the map's settings, or with neither the findings.

import { button, capital, display, make, part, plural, tally } from "./dom.js";
import { Field } from "./field.js";
import { METRES_PER_FOOT } from "./geometry.js";
import { KEY_HELP } from "./keyboard.js";
import { same } from "./model.js";
import { address } from "./server.js";
import { addSitePlan } from "./siteplan.js";
import { steadily } from "./steady.js";

/** @import {Commands} from "./commands.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Action, Column, Row} from "./types.js" */

/** Setting these alike on many rows would make nonsense. */
const SINGULAR = ["id", "x", "y", "from", "to", "vertices"];

export class Panel {
  /** @type {Field[]} */ fields = [];
  /** @type {Record<string, string>} The field last edited in each table. */
  #lastField = { nodes: "elevation_m", pipes: "length_m", pumps: "power_kw", valves: "setting_m" };
  /** @type {Map<string, boolean>} Groups that the user has opened or shut. */ #opened = new Map();
  /** Which part of a mixed selection is shown. */ #table = "nodes";
  /** The fields are built once for a selection and then refreshed, so that typing is never interrupted. */ #built = "";
  #head = make("div", { className: "map-head" });
  #form = make("div");
  #foot = make("div", { className: "map-foot" });
  #backToMap = false;
  #rebuilding = false;
  /** @type {import("./model.js").Model | null} The one whose columns the fields were built from. */ #model = null;
  /** @type {Map<Element, string>} What the head and the foot now show. */ #looks = new Map();

  /** @param {Editor} editor @param {Commands} commands */
  constructor(editor, commands) {
    this.editor = editor;
    this.commands = commands;
    this.element = part("map-panel", HTMLElement);
    this.element.append(this.#head, this.#form, this.#foot);
    editor.on(["model", "selection", "results"], () => this.render());
    editor.on(["typed"], () => steadily("fields", () => this.#refreshFields()));
    editor.typed.show = (entry) => this.show(entry);
    this.#form.addEventListener("focusin", ({ target }) => {
      // Typing replaces a number, as in a spreadsheet. Coming back from another window carries on with it.
      const field = this.#fieldOf(target);
      if (field?.column.kind === "number" && field.entry?.state !== "open") selectText(field.control);
      steadily("fields", () => this.#refreshFields());
    });
    this.#form.addEventListener("focusout", ({ target }) => {
      if (!this.#rebuilding && document.activeElement !== target) this.#fieldOf(target)?.leave();
      steadily("fields", () => this.#refreshFields());
    });
    this.#form.addEventListener("input", ({ target }) => {
      const field = this.#fieldOf(target);
      if (field?.column.kind === "number") this.#lastField[field.table] = field.column.name;
    });
    this.#form.addEventListener("pointerdown", () => {
      this.#backToMap = false;
    });
    this.#form.addEventListener("keydown", (event) => {
      const field = this.#fieldOf(event.target);
      if (!field || !(event.key === "Escape" || (event.key === "Enter" && field.control instanceof HTMLInputElement))) return;
      event.preventDefault();
      if (event.key === "Escape") field.revert();
      else editor.typed.commit();
      selectText(field.control);
      if (event.key === "Escape" || this.#backToMap) part("map-canvas", HTMLElement).focus({ preventScroll: true });
    });
  }

  /** @param {EventTarget | null} control */
  #fieldOf(control) {
    return this.fields.find((field) => field.control === control);
  }

  /** @param {EventTarget | null} target */
  holds(target) {
    return this.#fieldOf(target) !== undefined;
  }

  /** Moves from the map into the field last edited, or a new node's level. Enter there goes back. */
  enter() {
    this.#backToMap = true;
    const { selected, toolName } = this.editor;
    const placing = ["junction", "reservoir", "tank"].includes(toolName);
    const levelFirst = placing || selected.some(({ v }) => v.elevation_m === null);
    /** @type {Record<string, string>} */
    const wanted = { ...this.#lastField, ...(levelFirst && { nodes: "elevation_m" }) };
    const field = this.fields.find(({ table, column }) => column.name === wanted[table]);
    this.focus(field?.column.name);
    if (!field) this.editor.say("Click the field that you want to type in.");
  }

  /** @param {import("./typed.js").Place} place */
  show({ table, field, keys }) {
    if (table === "map_settings") this.editor.background || this.commands.background();
    else this.editor.reveal(keys);
    this.focus(field);
  }

  /** @param {string | undefined} name */
  focus(name) {
    const control = this.fields.find((field) => field.column.name === name)?.control;
    control?.closest("details")?.setAttribute("open", "");
    (control ?? this.element).focus();
    selectText(control);
  }

  /** Changes the selection, and stays in the same field. @param {() => void} change */
  keepingField(change) {
    const field = this.#fieldOf(document.activeElement);
    field?.leave();
    change();
    if (field) this.focus(field.column.name);
  }

  render() {
    const { editor } = this;
    const all = editor.background ? [editor.model.get(editor.model.settingsKey)] : editor.selected;
    const table = all.some((row) => row.table === this.#table) ? this.#table : all[0]?.table;
    const rows = all.filter((row) => row.table === table);
    const wanted = `:${rows.map((row) => row.key)}`;
    const fill = () => this.#fill(all, rows);
    const sameModel = editor.model === this.#model;
    if (sameModel && wanted === this.#built) return steadily("panel", fill);
    const focused = this.element.contains(document.activeElement);
    [this.#built, this.#model] = [wanted, editor.model];
    this.#build(rows, !sameModel);
    fill();
    steadily("panel", fill);
    if (focused && document.activeElement === document.body) this.element.focus({ preventScroll: true });
  }

  /** @param {Row[]} rows @param {boolean} sameRows Only the revision has changed, perhaps in the middle of a number. */
  #build(rows, sameRows) {
    const field = this.#fieldOf(document.activeElement);
    if (!sameRows) field?.leave();
    [this.#rebuilding, this.fields] = [true, []];
    this.#form.replaceChildren(...(rows.length > 0 ? this.#groups(rows[0].table, rows) : []));
    this.#rebuilding = false;
    if (!sameRows) this.element.scrollTop = 0;
    const twin = sameRows && this.fields.find(({ column }) => column.name === field?.column.name);
    if (!twin) return;
    twin.control.closest("details")?.setAttribute("open", "");
    twin.control.focus();
  }

  #refreshFields() {
    for (const field of this.fields) {
      field.refresh();
      field.element.classList.toggle("focused", field.control === document.activeElement);
      if (field.control.ariaInvalid) field.control.closest("details")?.setAttribute("open", "");
    }
  }

  /** @param {Row[]} all @param {Row[]} rows */
  #fill(all, rows) {
    const { editor } = this;
    const focused = this.element.contains(document.activeElement);
    this.#refreshFields();
    const [head, foot] = editor.background
      ? this.#background()
      : rows.length > 0
        ? [this.#heading(all, rows), this.#ownFindings(rows)]
        : this.#overview();
    // What has not changed stays, and so keeps the focus.
    for (const [box, parts] of /** @type {const} */ ([
      [this.#head, head],
      [this.#foot, foot],
    ])) {
      const fresh = make("div", {}, ...parts);
      const look = `${all.map((row) => row.key)}${fresh.innerHTML}`;
      if (this.#looks.get(box) === look) continue;
      box.replaceChildren(...fresh.childNodes);
      this.#looks.set(box, look);
    }
    if (focused && document.activeElement === document.body) this.element.focus({ preventScroll: true });
  }

  /** @param {string} table @param {Row[]} rows */
  #groups(table, rows) {
    const keys = rows.map((row) => row.key);
    const columns = this.editor.model.tables[table].columns.filter(
      (c) => c.name !== "site_plan" && (rows.length === 1 || !SINGULAR.includes(c.name)),
    );
    return [...new Set(columns.map((c) => c.group))].map((group) => {
      const own = columns.filter((c) => c.group === group);
      const fields = own.map((c) => new Field(this.editor, table, c, keys));
      this.fields.push(...fields);
      const used = own.some((c) => !c.minor || (c.name !== "vertices" && rows.some((row) => !same(row.v[c.name], c.default))));
      const summary = make("summary", {}, group || "Other");
      const details = make("details", { open: this.#opened.get(table + group) ?? used }, summary, ...fields.map((field) => field.element));
      summary.onclick = () => void this.#opened.set(table + group, !details.open);
      return details;
    });
  }

  /** @param {Row[]} all @param {Row[]} rows Those of the table on show. */
  #heading(all, rows) {
    const { editor } = this;
    const [row] = rows;
    const tabs = [...new Set(all.map(({ table }) => table))].map((table) => {
      const run = () => {
        this.#table = table;
        this.render();
      };
      return this.#button({ label: tally(all.filter((each) => each.table === table)), pressed: table === row.table, run });
    });
    const only = () => editor.select(rows.map(({ key }) => key));
    const page =
      rows.length === 1 && row.key > 0 && make("a", { href: address(editor.page, `/tables/${row.table}/${row.key}`) }, "Open its page");
    const title = make("h2", {}, rows.length === 1 ? capital(editor.model.title(row)) : tally(rows));
    return [
      tabs.length > 1 && make("div", { className: "row" }, ...tabs, this.#button({ label: "Only these", run: only })),
      make("div", { className: "row spread" }, title, page),
      make("div", { className: "row" }, ...this.commands.forSelection().map((action) => this.#command(action))),
      ...Object.entries(rows.length === 1 ? (editor.faults.get(row.key) ?? {}) : {}).map(([, text]) =>
        make("p", { className: "fault" }, text),
      ),
      ...this.#figures(rows),
    ];
  }

  /** @param {Action} action */
  #button(action) {
    return button({ ...action, run: () => this.editor.turns.inOrder(action.run) });
  }

  /** @param {Action} action */
  #command(action) {
    return button({ ...action, run: () => this.editor.turns.afterTyping(action.run) });
  }

  /** The results of one row, or their range over many. @param {Row[]} rows */
  #figures(rows) {
    const { model, results } = this.editor;
    const lines = model.tables[rows[0].table].results.flatMap((c) => {
      const text = range(
        c,
        rows.map((row) => results.value(row, c.name)),
      );
      return text ? [make("dt", {}, c.label), make("dd", {}, text)] : [];
    });
    if (lines.length === 0) return [];
    // There is always a badge, or the first edit would move the fields from under the pointer.
    const [tone, words] = results.outdated ? ["badge warning", "Outdated results"] : ["badge", "Results"];
    return [
      make("span", { className: tone }, words),
      make("dl", { className: results.outdated ? "map-figures outdated" : "map-figures" }, ...lines),
    ];
  }

  /** The findings about the selection. @param {Row[]} rows */
  #ownFindings(rows) {
    const keys = new Set(rows.map((row) => row.key));
    return this.#findings((this.editor.results.set?.findings ?? []).filter((f) => keys.has(f.key ?? 0)));
  }

  /** @param {import("./types.js").Finding[]} findings */
  #findings(findings) {
    const { editor } = this;
    const items = findings.slice(0, 20).map(({ key, severity, message }) => {
      const badge = make("span", { className: `badge ${severity}` }, capital(severity));
      const there = key !== undefined && editor.scene.byKey.has(key) && !editor.selection.has(key);
      return make("li", {}, badge, " ", message, " ", there && this.#button({ label: "Show", run: () => editor.reveal([key]) }));
    });
    if (items.length === 0) return [];
    return [
      make("h3", {}, editor.results.outdated ? "Findings (outdated)" : "Findings"),
      make("ul", { className: "map-findings" }, ...items),
    ];
  }

  #overview() {
    const { model, results, page, scene } = this.editor;
    const keys = KEY_HELP.flatMap(([key, meaning]) => [make("dt", {}, key), make("dd", {}, meaning)]);
    const help = make("details", {}, make("summary", {}, "Keyboard"), make("dl", { className: "map-keys" }, ...keys));
    if (scene.nodes.length === 0) {
      const steps = [
        "To trace a drawing, or to work in longitude and latitude, start with Background.",
        "Choose Reservoir, click to place it, and type its water level.",
        "Choose Pipe, and click from the reservoir along the streets. Each click makes a junction.",
        "Click a junction and type its elevation. Select an area to set many demands or zones at once.",
        "Preview, then Save. Pipes are sized for you.",
      ];
      return [[make("h2", {}, "No network yet"), make("ol", {}, ...steps.map((step) => make("li", {}, step)))], [help]];
    }
    const metres = model.all("pipes").reduce((sum, pipe) => sum + pipe.v.length_m, 0);
    const length = model.inputs.units === "us" ? `${(metres / 5280 / METRES_PER_FOOT).toFixed(2)} mi` : `${(metres / 1000).toFixed(2)} km`;
    const laidOut = scene.nodes.filter(({ row }) => row.v.x === null).length;
    const count = results.set?.findingCount ?? 0;
    return [
      [
        make("h2", {}, "Network"),
        make("p", {}, `${tally([...model.rows.values()])}, with ${length} of pipe.`),
        laidOut > 0 &&
          make("p", { className: "muted" }, `Laid out automatically, and drawn hollow: ${plural(laidOut, "node")} with no X and Y.`),
        make("p", { className: "muted" }, `Select an element to ${page.editable ? "edit it and " : ""}see its results.`),
      ],
      [
        help,
        ...this.#findings(results.set?.findings ?? []),
        count > 20 && !results.previewing && make("a", { href: address(page, "/findings") }, `All ${plural(count, "finding")}`),
      ],
    ];
  }

  #background() {
    const { editor, commands } = this;
    const { model, page, style } = editor;
    const file = make("input", { type: "file", id: "map-plan-file", accept: "image/png,image/jpeg" });
    file.onchange = async () => {
      if (file.files?.[0] && (await addSitePlan(editor, file.files[0]))) commands.use("plan");
      file.value = "";
    };
    const takeAway = () => {
      editor.edit("removing the site plan", (m) => m.set(m.settingsKey, { site_plan: "" }));
      commands.use("select");
    };
    const actions = [
      this.#button({ label: "Scale and move", run: () => commands.use("plan") }),
      this.#command({ label: "Remove", run: takeAway }),
    ];
    const tiles = make("input", { type: "checkbox", checked: style.tiles });
    tiles.onchange = () => {
      style.tiles = tiles.checked;
      editor.emit("style");
    };
    const noTiles = page.tiles.address
      ? "Map tiles show under longitude and latitude."
      : "An administrator can set an address for map tiles.";
    const doubt = editor.scaleDoubt;
    return [
      [make("h2", {}, "Background and coordinates"), doubt && make("p", { className: "banner warning" }, doubt)],
      [
        page.editable && make("div", { className: "field" }, make("label", { htmlFor: file.id }, "Site plan image (PNG or JPEG)"), file),
        page.editable && model.settings.site_plan && make("div", { className: "row" }, ...actions),
        page.tiles.address && model.projection.geographic
          ? make("label", { className: "tick" }, tiles, "Show the map tiles")
          : make("p", { className: "help" }, noTiles),
      ],
    ];
  }
}

/** @param {Element | undefined} control */
function selectText(control) {
  if (control instanceof HTMLInputElement && control.type === "text") control.select();
}

/** @param {Column} c @param {unknown[]} values */
function range(c, values) {
  const known = values.filter((value) => value !== null);
  if (known.length === 0) return "";
  if (known.every((value) => value === known[0])) return display(c, known[0]);
  if (c.kind !== "number") return "Various";
  const sorted = Float64Array.from(known, Number).sort();
  return `${display(c, sorted[0], false)} to ${display(c, sorted.at(-1))}`;
}
