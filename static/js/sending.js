// A form that is being sent is marked aria-busy, and is not sent again. The server would do a repeat only once anyway.

/** No browser tells a page that its answer was a download, and not all that it was stopped. */
const longestBusyMs = 20_000;

let timer = 0;

function release() {
  clearTimeout(timer);
  for (const form of document.querySelectorAll("form[data-sending]")) {
    form.removeAttribute("data-sending");
    form.removeAttribute("aria-busy");
  }
}

/** @param {SubmitEvent} event */
function refuseRepeat(event) {
  if (event.target instanceof Element && event.target.hasAttribute("data-sending")) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

/** @param {SubmitEvent} event */
function markBusy(event) {
  const form = event.target;
  if (event.defaultPrevented || !(form instanceof HTMLFormElement) || form.getAttribute("method") !== "post") {
    return;
  }
  // A preview that follows its options must take the newest of them.
  if (form.hasAttribute("data-refresh") && !event.submitter) {
    return;
  }
  release();
  form.setAttribute("data-sending", "");
  form.setAttribute("aria-busy", "true");
  timer = setTimeout(release, longestBusyMs);
}

/** Guards every form that is posted, before the form's own listeners and after them. */
export function sendOnce() {
  window.addEventListener("submit", refuseRepeat, { capture: true });
  window.addEventListener("submit", markBusy);
  window.addEventListener("pageshow", ({ persisted }) => persisted && release());
  // Whoever is asked about unsaved edits may choose to stay.
  window.addEventListener("beforeunload", (event) => setTimeout(() => event.defaultPrevented && release()));
  if ("navigation" in window && window.navigation instanceof EventTarget) {
    window.navigation.addEventListener("navigateerror", release);
  } else {
    document.addEventListener("keydown", ({ key }) => key === "Escape" && release());
  }
}
