// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, and quotes round awkward ones.

/**
 * @param {string} text
 * @returns {string[][]} rows of one length, in which an empty cell keeps its place
 */
export function parseBlock(text) {
  const content = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, bare, end] of content.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (end === "") {
      break;
    }
    if (end === "\n") {
      rows.push([]);
    }
  }
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  return rows.map((row) => Array.from({ length: width }, (_, i) => row[i] ?? ""));
}

/**
 * @param {string[][]} rows
 * @returns {string}
 */
export function formatBlock(rows) {
  const quote = (/** @type {string} */ text) => (/^"|[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  // Every row is ended, or an empty last cell would be lost.
  return rows.map((row) => `${row.map(quote).join("\t")}\n`).join("");
}

/**
 * Whether text comes from a spreadsheet's cells, which end in a tab or a line ending even when there is only one.
 * @param {string} text
 */
export function isFromCells(text) {
  return /[\t\r\n]/.test(text);
}
