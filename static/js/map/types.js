// The shapes that the server sends and takes. internal/figures/mapdata is their other half.

/** @typedef {[number, number]} Point */
/** @typedef {{left: number, bottom: number, right: number, top: number}} Box */
/** @typedef {Record<string, any>} Values A row's fields in stored units, with references as keys. */
/** @typedef {{key: number, table: string, v: Values}} Row Never changed in place. A key below zero is not saved yet. */

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {string} label
 * @property {"number" | "text" | "lines" | "choice" | "flag" | "element" | "numbers"} kind
 * @property {string} group
 * @property {string} help
 * @property {boolean} minor
 * @property {unknown} default
 * @property {string} symbol
 * @property {number} scale
 * @property {number} offset
 * @property {number} decimals Below zero for significant figures.
 * @property {[unknown, string][]} [options]
 */

/** @typedef {{name: string, label: string, noun: string, columns: Column[], results: Column[], varying: string[], rows: Values[]}} Table */
/** @typedef {{revision: number, units: string, tables: Table[], laidOut: Record<number, Point>, owners: number[], times?: number[], clock: number}} Inputs */
/** @typedef {{table: string, key: number, id: string, set?: Values, delete?: boolean}} Edit */
/** @typedef {{title: string, breaks: number[], colours: string[], labels: string[]}} Legend */
/** @typedef {{key?: number, case?: string, severity: string, message: string}} Finding */

/**
 * @typedef {object} ResultSet
 * @property {string} case
 * @property {string} label
 * @property {boolean} converged
 * @property {Record<string, Record<string, any[]>>} tables
 * @property {Record<string, Legend>} [legends]
 * @property {Finding[]} findings
 * @property {number} findingCount
 * @property {string} [moved]
 * @property {string[]} [cases] Those that a preview has.
 */

/** @typedef {{table?: string, id?: string, field?: string, message: string}} Fault */
/** @typedef {{choice: string, key: number, message: string, mine: string, theirs: string, doubled: boolean}} Clash */
/** @typedef {{address: string, revision: number, saved: string, keys: Record<number, number>}} Stored What a save made. */
/** @typedef {{address: string, attribution: string, maxZoom: number}} Tiles */
/** @typedef {{root: string, kept: string, case: string, revision: number, editable: boolean, csrf: string, tiles: Tiles, draft: string}} Page */

/**
 * Where the mouse, a finger or the keyboard's cross is.
 * @typedef {object} Pointer
 * @property {Point} screen
 * @property {Point} at On the map's plane.
 * @property {number} reach How far from it, on the plane, a thing still counts as hit.
 * @property {boolean} shift
 * @property {boolean} free Snapping is off.
 * @property {boolean} touch
 * @property {boolean} double The second click of two.
 */

/** @typedef {{move(p: Pointer): void, end(p: Pointer): void, cancel?(): void, paint?(c: CanvasRenderingContext2D): void}} Drag */
/** @typedef {{label: string, run(): void, pressed?: boolean, title?: string}} Action */

/**
 * @typedef {object} Tool
 * @property {() => string} hint
 * @property {(p: Pointer) => void} click
 * @property {boolean} [selects] A single click edits nothing.
 * @property {(p: Pointer) => Drag | null} [drag] Null leaves the drag to pan the map.
 * @property {(c: CanvasRenderingContext2D, p: Pointer | null) => void} [paint]
 * @property {() => Action[]} [actions]
 * @property {() => boolean} [finish] Ends what is under way, and says whether anything was.
 * @property {() => boolean} [back] Takes back a step that is not an edit yet.
 */

export {};
