// A control that is replaced or moved between a press and its release loses the click,
// so the page holds still meanwhile.

/** @type {Map<string, () => void>} */
const postponed = new Map();
let pressed = false;

function release() {
  pressed = false;
  // The click follows in this same task.
  setTimeout(() => {
    if (pressed) return;
    const changes = [...postponed.values()];
    postponed.clear();
    for (const change of changes) change();
  });
}

/** @param {Event} event */
function press({ target }) {
  // An open list keeps the release to itself.
  pressed = target instanceof Element && !target.matches("canvas, select, option, [type=range]");
}

/** The first of the latest clicks was on a button that acts once, and may be gone by the second. */
let actedOnce = false;

/**
 * Whether this is the second click of two, which would repeat a command or fall on what has taken its place.
 * @param {MouseEvent} event
 */
export function isStray(event) {
  return event.detail > 1 && actedOnce;
}

/** @param {MouseEvent} event */
function watchClicks(event) {
  if (event.type === "mousedown" && event.detail < 2) {
    actedOnce = event.target instanceof Element && event.target.matches(":is(#map-messages, #map-panel) button, #map-found *");
  } else if (event.type === "click" && isStray(event)) {
    event.preventDefault();
    event.stopPropagation();
  }
}

window.addEventListener("mousedown", watchClicks, true);
window.addEventListener("click", watchClicks, true);
for (const name of ["pointerdown", "mousedown"]) window.addEventListener(name, press, true);
for (const name of ["pointerup", "pointercancel", "mouseup", "contextmenu", "keydown"]) window.addEventListener(name, release, true);

/**
 * Changes the page now, or once the button is released. A later change of the same name replaces it.
 * @param {string} name @param {() => void} change
 */
export function steadily(name, change) {
  postponed.delete(name);
  if (pressed) postponed.set(name, change);
  else change();
}
