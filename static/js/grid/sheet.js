// The cells of a table's list, with what has been typed in them and not yet saved.

/** @typedef {{ row: number, column: number }} Place */
/**
 * @typedef {object} Column
 * @property {string | undefined} field is missing from a column that cannot be edited here
 * @property {string} heading
 * @property {boolean} numeric
 * @property {string | undefined} whenEmptied is what an emptied cell holds, and is missing if it cannot be emptied
 * @property {number} decidedBy is the column that, while it says Auto, leaves this one to be calculated; or -1
 */
/**
 * @typedef {object} Cell
 * @property {HTMLTableCellElement} element
 * @property {string} name
 * @property {string} saved is the stored input in full, which is empty under a calculated value
 * @property {string} shown is rounded, or calculated
 * @property {string | null} typed
 */
/** @typedef {[Cell, string | null][]} Edit */

const groupedNumber = /^-?\d{1,3}(,\d{3})+(\.\d+)?$/;
const plainNumber = /^-?\d+(\.\d+)?$/;
const isAuto = (/** @type {string} */ text) => text.toLowerCase() === "auto";

export class Sheet {
  /** @type {Edit[]} */
  #done = [];
  /** @type {Edit[]} */
  #undone = [];
  /** @type {Set<Cell>} */
  edited = new Set();
  #typing = false;
  /** Called for an edit that comes while the form is being sent. */
  onLateEdit = () => {};

  /** @param {HTMLFormElement} form */
  constructor(form) {
    this.form = form;
    const headings = [...form.querySelectorAll("th")].filter((th) => th.dataset.heading !== undefined);
    /** @type {Column[]} */
    this.columns = headings.map(({ dataset }) => ({
      field: dataset.field,
      heading: dataset.heading ?? "",
      numeric: "numeric" in dataset,
      whenEmptied: dataset.default,
      decidedBy: dataset.decidedBy ? headings.findIndex((th) => th.dataset.field === dataset.decidedBy) : -1,
    }));
    /** @type {Cell[][]} */
    this.rows = [...form.querySelectorAll("tr")]
      .filter((tr) => tr.dataset.key)
      .map((tr) =>
        headings.map((th) => {
          const element = tr.cells[th.cellIndex];
          const shown = element.textContent ?? "";
          element.tabIndex = -1;
          return { element, name: `${tr.dataset.key}.${th.dataset.field}`, saved: element.dataset.saved ?? shown, shown, typed: null };
        }),
      );
    // A refused save comes back with what was typed.
    for (const cell of this.rows.flat().filter(({ element }) => element.dataset.typed !== undefined)) {
      this.#show(cell, cell.element.dataset.typed ?? null);
    }
    if (this.edited.size > 0) {
      this.#publish();
    }
  }

  /** @param {Place} place */
  at({ row, column }) {
    return this.rows[row][column];
  }

  /** The input that a cell holds, saved or not. @param {Place} place */
  text(place) {
    return this.at(place).typed ?? this.at(place).saved;
  }

  /** What a cell gives to the clipboard. @param {Place} place */
  copied(place) {
    return this.at(place).typed ?? this.#untouched(place);
  }

  /** What a cell holds until it is typed in: its input in full, or else the value in force. @param {Place} place */
  #untouched(place) {
    const text = this.at(place).saved || this.at(place).shown;
    return this.columns[place.column].numeric && groupedNumber.test(text) ? text.replaceAll(",", "") : text;
  }

  /** Whether text is the cell's own value come back, perhaps by way of a spreadsheet. @param {Place} place @param {string} text */
  #isOwn(place, text) {
    const own = this.#untouched(place);
    const bothNumbers = this.columns[place.column].numeric && plainNumber.test(own) && plainNumber.test(text);
    return bothNumbers ? Number(own) === Number(text) : own === text;
  }

  /**
   * @param {EventTarget | null} target
   * @returns {Place | null}
   */
  placeOf(target) {
    const element = target instanceof Element ? target.closest("td, th") : null;
    const tr = element?.parentElement;
    const row = tr instanceof HTMLTableRowElement && tr.dataset.key ? tr.sectionRowIndex : -1;
    const column = this.rows[row]?.findIndex((cell) => cell.element === element) ?? -1;
    return column < 0 ? null : { row, column };
  }

  /** An edit made while the form is on its way would be lost with the page, so it is refused, and the next page says so. */
  refusesEdits() {
    if (this.form.ariaBusy !== "true") {
      return false;
    }
    this.say("The table is being saved, and takes no edits until that is done.");
    this.onLateEdit();
    return true;
  }

  /** Text in an open editor is unsaved too. @param {boolean} typing */
  set typing(typing) {
    this.#typing = typing;
    this.#publish();
  }

  /** @param {string} message */
  say(message) {
    document.getElementById("sheet-status")?.replaceChildren(...(message ? [message] : []));
  }

  /**
   * Types in many cells as one step to undo, and says which of them would not take it.
   * @param {[Place, string][]} entries
   */
  write(entries) {
    /** @type {Edit} */
    const edit = [];
    /** @type {Set<string>} */
    const needed = new Set();
    let closed = 0;
    for (const [place, given] of entries) {
      const { field, heading, whenEmptied } = this.columns[place.column];
      const cell = this.at(place);
      const text = given === "" ? whenEmptied : given;
      if (!field) {
        closed += given === cell.saved ? 0 : 1;
      } else if (text === undefined) {
        needed.add(heading);
      } else if (text !== this.text(place)) {
        edit.push([cell, text === cell.saved ? null : text]);
      }
    }
    if (edit.length > 0) {
      this.#done.push(this.#apply(edit));
      this.#undone = [];
    }
    const notes = [...needed].map((heading) => `${heading} cannot be empty, so it keeps its value where you emptied it.`);
    if (closed > 0) {
      notes.push(`${closed} of the cells cannot be edited here, and ${closed === 1 ? "was" : "were"} left out.`);
    }
    if (notes.length > 0) {
      this.say(notes.join(" "));
    }
  }

  /**
   * Writes values that were copied. One that comes back to its own cell is no input: a calculated size stays calculated.
   * So does one that comes with the word Auto beside it.
   * @param {[Place, string][]} entries
   */
  paste(entries) {
    const automatic = new Set(entries.filter(([, text]) => isAuto(text)).map(([place]) => this.at(place)));
    /** @type {[Place, string][]} */
    const meant = entries.map(([place, text]) => [place, automatic.has(this.#decider(place)) ? "" : text]);
    const changed = meant.filter(([place, text]) => text !== this.at(place).typed);
    this.write(changed.map(([place, text]) => [place, this.#isOwn(place, text) ? this.at(place).saved : text]));
  }

  /** The cell that says whether another is calculated, if there is one. @param {Place} place */
  #decider({ row, column }) {
    return this.rows[row][this.columns[column].decidedBy];
  }

  /** Marks each Auto that a pending size or bore will turn into Chosen. */
  #markImplied() {
    for (const element of this.form.querySelectorAll(".becomes-chosen")) {
      element.classList.remove("becomes-chosen");
    }
    for (const { element, typed } of this.edited) {
      const place = this.placeOf(element);
      const decider = place && this.#decider(place);
      if (typed !== "" && decider && decider.typed === null && isAuto(decider.saved)) {
        decider.element.classList.add("becomes-chosen");
      }
    }
  }

  undo() {
    this.#step(this.#done, this.#undone);
  }

  redo() {
    this.#step(this.#undone, this.#done);
  }

  /**
   * @param {Edit[]} from
   * @param {Edit[]} to
   */
  #step(from, to) {
    const edit = from.pop();
    if (edit) {
      to.push(this.#apply(edit));
    }
  }

  /**
   * @param {Edit} edit
   * @returns {Edit} the edit that takes it back
   */
  #apply(edit) {
    /** @type {Edit} */
    const reverse = edit.map(([cell]) => [cell, cell.typed]);
    for (const [cell, typed] of edit) {
      this.#show(cell, typed);
      cell.element.classList.remove("refused");
      cell.element.removeAttribute("title");
    }
    this.#publish();
    return reverse;
  }

  /** Makes what the form would send, and its mark, agree with the cells. */
  #publish() {
    this.#markImplied();
    const count = this.edited.size;
    const cells = this.form.elements.namedItem("cells");
    if (cells instanceof HTMLInputElement) {
      cells.value = JSON.stringify(Object.fromEntries([...this.edited].map((cell) => [cell.name, cell.typed])));
    }
    this.form.classList.toggle("unsaved", count > 0 || this.#typing);
    this.form.querySelector(".unsaved-mark")?.replaceChildren(count > 1 ? `Unsaved: ${count} cells` : "Unsaved");
  }

  /**
   * @param {Cell} cell
   * @param {string | null} typed
   */
  #show(cell, typed) {
    cell.typed = typed;
    if (typed === null) {
      this.edited.delete(cell);
    } else {
      this.edited.add(cell);
    }
    (cell.element.querySelector("a") ?? cell.element).textContent = typed ?? cell.shown;
    cell.element.classList.toggle("edited", typed !== null);
  }
}
