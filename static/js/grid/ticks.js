// The boxes by which a list's rows are picked to be set or deleted.

/** @param {HTMLFormElement} form */
export function followTicks(form) {
  const boxes = [...form.querySelectorAll("input")].filter((box) => box.name === "rows");
  const [field, value] = [form.elements.namedItem("field"), form.elements.namedItem("value")];
  /** @param {EventTarget | null} changed */
  const update = (changed) => {
    if (changed instanceof HTMLInputElement && changed.id === "tick-page") {
      for (const box of boxes) {
        box.checked = changed.checked;
      }
    }
    document.getElementById("ticked")?.replaceChildren(`${boxes.filter((box) => box.checked).length} ticked`);
    if (field instanceof HTMLSelectElement && value instanceof HTMLInputElement) {
      value.setAttribute("list", `choices.${field.value}`);
      value.value = form.querySelector("[type=checkbox]:checked") ? value.value : "";
    }
  };
  form.addEventListener("change", (event) => update(event.target));
  update(null);
}
