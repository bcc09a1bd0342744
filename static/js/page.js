// What every page gains from scripts. All of it is optional.

import { parseBlock } from "./grid/clipboard.js";

document.documentElement.classList.add("scripted");

/**
 * The form being sent, whose edits are not about to be lost.
 * @type {EventTarget | null}
 */
let leaving = null;

document.addEventListener("input", (event) => {
  const control = event.target;
  const form = control instanceof Element ? control.closest("form[data-guard]") : null;
  if (control instanceof Element && form) {
    control.classList.add("edited");
    form.classList.add("unsaved");
  }
});

// A preview follows its options. Text fields wait for Enter, since leaving one may be a click on another button.
document.addEventListener("change", (event) => {
  const control = event.target;
  if (control instanceof HTMLSelectElement || (control instanceof HTMLInputElement && control.type === "checkbox")) {
    if (control.form?.hasAttribute("data-refresh")) {
      control.form.requestSubmit();
    }
  }
});

// A block from a spreadsheet fills a form's grid from the cell that it is pasted in, or is refused whole.
document.addEventListener("paste", (event) => {
  const start = event.target instanceof HTMLInputElement ? event.target.closest("table.grid td") : null;
  const block = parseBlock(event.clipboardData?.getData("text/plain") ?? "");
  const row = start?.closest("tr");
  if (!(start instanceof HTMLTableCellElement) || !row || block.flat().length < 2) {
    return;
  }
  event.preventDefault();
  const rows = start.closest("table")?.rows;
  const fields = block.flatMap((texts, down) =>
    texts.map((text, across) => ({
      text,
      input: rows?.[row.rowIndex + down]?.cells[start.cellIndex + across]?.querySelector("input:not([type=checkbox])"),
    })),
  );
  if (fields.some(({ input }) => !input)) {
    window.alert("That block does not fit here. Save the form, then use its link to import or paste.");
    return;
  }
  for (const { text, input } of fields) {
    if (input instanceof HTMLInputElement) {
      input.value = text;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !window.confirm(question)) {
    event.preventDefault();
  } else {
    leaving = event.target;
  }
});

window.addEventListener("beforeunload", (event) => {
  if ([...document.querySelectorAll("form.unsaved")].some((form) => form !== leaving)) {
    event.preventDefault();
  }
  leaving = null;
});

const firstFault = document.querySelector("[aria-invalid='true']");
if (firstFault instanceof HTMLElement) {
  firstFault.focus();
}

for (const time of document.querySelectorAll("time")) {
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
