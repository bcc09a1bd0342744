// The selected block of a sheet, and the editor that opens on its active cell.

/** @import { Place, Sheet } from "./sheet.js" */

export class Cursor {
  /** @type {Place} */
  active = { row: 0, column: 0 };
  #anchor = this.active;
  /** @type {HTMLInputElement | null} */
  editor = null;
  /** The editor holds the old value, or has been clicked in, so the arrow keys belong to its caret. */
  amending = false;
  /** @type {"typed" | "pasted" | null} how the editor last got new text, if it has any */
  #touched = null;
  /** @type {Place | null} where the present run of Tabs began */
  #tabbedFrom = null;
  #sheet;

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.#sheet = sheet;
    sheet.at(this.active).element.tabIndex = 0;
  }

  /** Whether keys and pastes are meant for the active cell. */
  get focused() {
    return document.activeElement === (this.editor ?? this.#sheet.at(this.active).element);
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
    this.#tabbedFrom = null;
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

  /** Moves as Tab does: along the row, round its end, and never out of the sheet. @param {1 | -1} step */
  tab(step) {
    const { rows, columns } = this.#sheet;
    const from = this.#tabbedFrom ?? this.active;
    const next = this.active.row * columns.length + this.active.column + step;
    const index = Math.max(0, Math.min(next, rows.length * columns.length - 1));
    this.moveTo({ row: Math.floor(index / columns.length), column: index % columns.length });
    this.#tabbedFrom = from;
  }

  /** Moves as Enter does: down, and back to the column where a run of Tabs began. */
  enter() {
    this.moveTo({ row: this.active.row + 1, column: (this.#tabbedFrom ?? this.active).column });
  }

  /** @param {boolean} selected */
  #mark(selected) {
    for (const place of this.block.flat()) {
      this.#sheet.at(place).element.classList.toggle("selected", selected);
    }
  }

  /**
   * Opens the editor: empty for a key that is about to be typed, or else on the cell's input, all selected, so that
   * typing replaces it either way.
   * @param {boolean} amending
   */
  open(amending) {
    const sheet = this.#sheet;
    const { field, heading } = sheet.columns[this.active.column];
    if (!field) {
      sheet.say("This cell is calculated, or is edited on its row's own page.");
    }
    if (!field || this.editor || sheet.refusesEdits()) {
      return;
    }
    const { element, saved, shown } = sheet.at(this.active);
    const editor = Object.assign(document.createElement("input"), {
      className: "cell-editor",
      value: amending ? sheet.text(this.active) : "",
      placeholder: saved === "" ? shown : "",
      autocomplete: "off",
      ariaLabel: heading,
    });
    if (document.getElementById(`choices.${field}`)) {
      editor.setAttribute("list", `choices.${field}`);
    }
    editor.addEventListener("input", () => this.#touch("typed"));
    editor.addEventListener("mousedown", () => {
      this.amending = true;
    });
    editor.addEventListener("blur", () => {
      // A visit to another window leaves it the active element, and its half-typed value is not done yet.
      if (document.activeElement !== editor) {
        this.close(true);
      }
    });
    this.editor = editor;
    this.amending = amending;
    element.append(editor);
    editor.focus();
    editor.select();
  }

  /** @param {"typed" | "pasted"} how */
  #touch(how) {
    this.#touched = how;
    this.#sheet.typing = true;
    // The editor grows, so that none of its text is out of sight.
    this.editor?.style.setProperty("--letters", String(this.editor.value.length));
  }

  /** Replaces all that the open editor holds. @param {string} text */
  retype(text) {
    if (this.editor) {
      this.editor.value = text;
      this.editor.setSelectionRange(text.length, text.length); // the same text would stay selected
      this.#touch("pasted");
    }
  }

  /** @param {boolean} keep writes what was typed, if anything was, in every selected cell */
  close(keep) {
    const { editor, focused } = this;
    const touched = this.#touched;
    if (!editor) {
      return;
    }
    this.editor = null;
    this.#touched = null;
    if (focused) {
      this.#sheet.at(this.active).element.focus();
    }
    editor.remove();
    if (touched) {
      this.#sheet.typing = false;
    }
    if (touched && keep) {
      this.fill(editor.value.trim(), touched === "pasted");
    }
  }

  /** @param {string} text */
  fill(text, pasted = false) {
    /** @type {[Place, string][]} */
    const entries = this.block.flat().map((place) => [place, text]);
    if (pasted) {
      this.#sheet.paste(entries);
    } else {
      this.#sheet.write(entries);
    }
  }
}
