// The cells of a table's list, with what has been typed in them and not yet saved.

/** @typedef {{ row: number, column: number }} Place */
/** @typedef {{ field: string | undefined, heading: string, numeric: boolean }} Column */
/** @typedef {{ element: HTMLTableCellElement, name: string, saved: string, shown: string, typed: string | null }} Cell */
/** @typedef {[Cell, string | null][]} Edit */

export class Sheet {
  /** @type {Edit[]} */
  #done = [];
  /** @type {Edit[]} */
  #undone = [];
  #form;

  /** @param {HTMLFormElement} form */
  constructor(form) {
    this.#form = form;
    const headings = [...form.querySelectorAll("th")].filter((th) => th.dataset.heading !== undefined);
    /** @type {Column[]} */
    this.columns = headings.map(({ dataset }) => ({ field: dataset.field, heading: dataset.heading ?? "", numeric: "numeric" in dataset }));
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
  }

  /** @param {Place} place */
  at({ row, column }) {
    return this.rows[row][column];
  }

  /** @param {Place} place */
  text(place) {
    return this.at(place).typed ?? this.at(place).saved;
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

  get edited() {
    return this.rows.flat().filter((cell) => cell.typed !== null);
  }

  /**
   * Types in many cells as one step to undo, and returns how many of them cannot be edited here.
   * @param {[Place, string][]} entries
   */
  write(entries) {
    const open = entries.filter(([place]) => this.columns[place.column].field);
    const changed = open.filter(([place, text]) => text !== this.text(place));
    if (changed.length > 0) {
      this.#done.push(this.#apply(changed.map(([place, text]) => [this.at(place), text === this.at(place).saved ? null : text])));
      this.#undone = [];
    }
    return entries.length - open.length;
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
    const edited = this.edited;
    const cells = this.#form.elements.namedItem("cells");
    if (cells instanceof HTMLInputElement) {
      cells.value = JSON.stringify(Object.fromEntries(edited.map((cell) => [cell.name, cell.typed])));
    }
    this.#form.classList.toggle("unsaved", edited.length > 0);
    return reverse;
  }

  /**
   * @param {Cell} cell
   * @param {string | null} typed
   */
  #show(cell, typed) {
    cell.typed = typed;
    (cell.element.querySelector("a") ?? cell.element).textContent = typed ?? cell.shown;
    cell.element.classList.toggle("edited", typed !== null);
  }
}
