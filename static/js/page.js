// What every page gains from scripts. All of it is optional.

/** @type {Set<HTMLFormElement>} */
const unsaved = new Set();

document.addEventListener("input", (event) => {
  const control = event.target;
  const form = control instanceof Element ? control.closest("form[data-guard]") : null;
  if (control instanceof Element && form instanceof HTMLFormElement) {
    control.classList.add("edited");
    form.classList.add("unsaved");
    unsaved.add(form);
  }
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !window.confirm(question)) {
    event.preventDefault();
  } else if (event.target instanceof HTMLFormElement) {
    unsaved.delete(event.target);
  }
});

window.addEventListener("beforeunload", (event) => {
  if (unsaved.size > 0) {
    event.preventDefault();
  }
});

for (const form of document.querySelectorAll("form.unsaved")) {
  if (form instanceof HTMLFormElement) {
    unsaved.add(form);
  }
}

const firstFault = document.querySelector("[aria-invalid='true']");
if (firstFault instanceof HTMLElement) {
  firstFault.focus();
}

for (const time of document.querySelectorAll("time")) {
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
