// What every page gains from scripts. All of it is optional.

import { followFields } from "./grid/fields.js";
import { sendOnce } from "./sending.js";
import { localiseTimes } from "./times.js";

document.documentElement.classList.add("scripted");
sendOnce();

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

followFields();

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

localiseTimes();
