// A control that is replaced or moved between a press and its release loses the click, so the page holds still meanwhile.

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

for (const name of ["pointerdown", "mousedown"]) window.addEventListener(name, press, true);
for (const name of ["pointerup", "pointercancel", "mouseup", "contextmenu", "keydown"]) window.addEventListener(name, release, true);

/** Changes the page now, or once the button is released. A later change of the same name replaces it. @param {string} name @param {() => void} change */
export function steadily(name, change) {
  postponed.delete(name);
  if (pressed) postponed.set(name, change);
  else change();
}
