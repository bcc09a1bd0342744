// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, and quotes round awkward ones.

/**
 * @param {string} text
 * @returns {string[][]}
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
  return rows;
}

/**
 * @param {string[][]} rows
 * @returns {string}
 */
export function formatBlock(rows) {
  return rows.map((row) => row.map((text) => (/^"|[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)).join("\t")).join("\n");
}
