// What a list must not forget while its save is on the way: a save may never be answered, and typing may go on.

/** @import { Place, Sheet } from "./sheet.js" */

/**
 * @typedef {object} Sent
 * @property {string} path
 * @property {string} base
 * @property {{ name: string, typed: string, label: string }[]} cells
 * @property {boolean} typedOn
 */

const storageName = "gradeline.sent";
const mostListed = 20;

/** @param {Sent | null} sent */
function keep(sent) {
  try {
    sessionStorage.setItem(storageName, JSON.stringify(sent));
  } catch {
    // Storage is switched off or full, and the save goes ahead without it.
  }
}

/** @returns {Sent | null} */
function kept() {
  try {
    return JSON.parse(sessionStorage.getItem(storageName) ?? "null");
  } catch {
    return null;
  }
}

/** @param {Sheet} sheet */
export function followSaves(sheet) {
  const base = String(new FormData(sheet.form).get("base"));
  const places = sheet.rows.flatMap((cells, row) => cells.map((_, column) => ({ row, column })));
  const earlier = kept();
  keep(null);
  if (earlier?.path === location.pathname) {
    recall(sheet, places, base, earlier);
  }
  /** @param {Place} place */
  const describe = (place) => ({
    name: sheet.at(place).name,
    typed: sheet.text(place),
    label: `${sheet.rows[place.row][0].shown}, ${sheet.columns[place.column].heading}`,
  });
  /** @param {boolean} typedOn */
  const note = (typedOn) => {
    const cells = places.filter((place) => sheet.at(place).typed !== null).map(describe);
    keep({ path: location.pathname, base, cells, typedOn });
  };
  sheet.form.addEventListener("submit", () => note(false));
  sheet.onLateEdit = () => note(true);
}

/**
 * The page that answers a save is a new one. Coming Back to the list means that none did, as when the network was down.
 * @param {Sheet} sheet
 * @param {Place[]} places
 * @param {string} base
 * @param {Sent} sent
 */
function recall(sheet, places, base, sent) {
  const [arrival] = performance.getEntriesByType("navigation");
  const cameBack = arrival instanceof PerformanceNavigationTiming && arrival.type === "back_forward";
  if (!cameBack || sent.cells.length === 0) {
    sheet.say(sent.typedOn ? "What you typed while the table was being saved was not taken. Type it again." : "");
  } else if (sent.base === base) {
    const typed = new Map(sent.cells.map((cell) => [cell.name, cell.typed]));
    const edited = places.filter((place) => typed.has(sheet.at(place).name));
    sheet.write(edited.map((place) => [place, typed.get(sheet.at(place).name) ?? ""]));
    sheet.say("Your save did not go through. Your edits are back, and still unsaved.");
  } else {
    const listed = sent.cells.slice(0, mostListed).map(({ label, typed }) => `${label}: ${typed}`);
    const more = sent.cells.length > mostListed ? `, and ${sent.cells.length - mostListed} more` : "";
    sheet.say(`Your save had no answer, and there is a newer revision. Check that it has ${listed.join("; ")}${more}.`);
  }
}
