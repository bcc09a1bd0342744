// The selected block of a sheet, and the editor that opens on its active cell.

/** @import { Place, Sheet } from "./sheet.js" */

export class Cursor {
  /** @type {Place} */
  active = { row: 0, column: 0 };
  #anchor = this.active;
  /** @type {HTMLInputElement | null} */
  editor = null;
  #sheet;

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.#sheet = sheet;
    sheet.at(this.active).element.tabIndex = 0;
  }

  /** @returns {Place[][]} the selected places, row by row */
  get block() {
    /** @type {(a: number, b: number) => number[]} */
    const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, i) => Math.min(a, b) + i);
    return span(this.#anchor.row, this.active.row).map((row) =>
      span(this.#anchor.column, this.active.column).map((column) => ({ row, column })),
    );
  }

  /**
   * @param {Place} place is brought within the sheet
   * @param {boolean} extend keeps the block's other corner where it is
   */
  moveTo({ row, column }, extend = false) {
    const sheet = this.#sheet;
    this.close(true);
    this.#mark(false);
    sheet.at(this.active).element.tabIndex = -1;
    this.active = {
      row: Math.max(0, Math.min(row, sheet.rows.length - 1)),
      column: Math.max(0, Math.min(column, sheet.columns.length - 1)),
    };
    this.#anchor = extend ? this.#anchor : this.active;
    this.#mark(this.block.flat().length > 1);
    const { element } = sheet.at(this.active);
    element.tabIndex = 0;
    element.focus();
  }

  /**
   * @param {number} rows
   * @param {number} columns
   */
  moveBy(rows, columns, extend = false) {
    this.moveTo({ row: this.active.row + rows, column: this.active.column + columns }, extend);
  }

  /** @param {boolean} selected */
  #mark(selected) {
    for (const place of this.block.flat()) {
      this.#sheet.at(place).element.classList.toggle("selected", selected);
    }
  }

  /**
   * Opens the editor, and reports whether the cell can be edited.
   * @param {string} text
   */
  open(text) {
    const { field, heading } = this.#sheet.columns[this.active.column];
    if (field && !this.editor) {
      this.editor = Object.assign(document.createElement("input"), {
        className: "cell-editor",
        value: text,
        autocomplete: "off",
        ariaLabel: heading,
      });
      if (document.getElementById(`choices.${field}`)) {
        this.editor.setAttribute("list", `choices.${field}`);
      }
      this.editor.addEventListener("blur", () => this.close(true));
      this.#sheet.at(this.active).element.append(this.editor);
      this.editor.focus();
    }
    return Boolean(field);
  }

  /** @param {boolean} keep writes what was typed in every selected cell */
  close(keep) {
    const editor = this.editor;
    this.editor = null;
    editor?.remove();
    if (editor && keep) {
      this.fill(editor.value.trim());
    }
  }

  /** @param {string} text */
  fill(text) {
    return this.#sheet.write(this.block.flat().map((place) => [place, text]));
  }
}
