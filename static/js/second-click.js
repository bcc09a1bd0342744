// The second click of a double click may land on the page that the first one opened. It must press nothing there.

{
  // The usual limits of a double click, for where the browser's own count starts again with the page.
  const longestGapMs = 500;
  const furthestPx = 5;
  const storageName = "gradeline.click";

  /**
   * The click that left the page before, until the user does something here.
   * @type {{x: number, y: number, at: number} | null}
   */
  let before = null;
  let untouched = true;
  let swallowing = false;

  const arrive = () => {
    untouched = true;
    try {
      const click = JSON.parse(sessionStorage.getItem(storageName) ?? "null");
      // It did not lead to a page whose address was typed, or that was reached from another.
      before = click?.page === document.referrer ? click : null;
    } catch {
      before = null; // storage is switched off
    }
  };

  const forget = () => {
    before = null;
  };

  /** @param {MouseEvent} event */
  const timeOf = (event) => Date.now() - (performance.now() - event.timeStamp);

  /** @param {MouseEvent} event */
  const remember = (event) => {
    try {
      const [page] = location.href.split("#");
      sessionStorage.setItem(storageName, JSON.stringify({ x: event.screenX, y: event.screenY, at: timeOf(event), page }));
    } catch {
      // The browser's count of clicks is then all that the next page has.
    }
  };

  /** @param {MouseEvent} event */
  const followsClosely = (event) =>
    before !== null &&
    Math.abs(timeOf(event) - before.at) < longestGapMs &&
    Math.hypot(event.screenX - before.x, event.screenY - before.y) <= furthestPx;

  /** @param {MouseEvent} event */
  const watch = (event) => {
    if (event.type === "pointerdown") {
      swallowing = followsClosely(event);
      before = swallowing ? before : null;
    } else if (event.type === "mousedown") {
      swallowing ||= untouched && event.detail > 1;
      untouched &&= swallowing;
    } else if (event.type === "click" && event.detail === 0) {
      return; // it was made by a key or a script
    }
    if (swallowing) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (event.type === "click") {
      remember(event);
    }
  };

  arrive();
  window.addEventListener("pageshow", ({ persisted }) => persisted && arrive());
  for (const type of /** @type {const} */ (["pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick"])) {
    window.addEventListener(type, watch, { capture: true });
  }
  for (const type of ["keydown", "input"]) {
    window.addEventListener(type, forget, { capture: true });
  }
}
