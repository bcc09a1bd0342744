// Unsaved edits: keeping them in the browser, and carrying them over to a newer revision.

import { isLink, same } from "./model.js";

/** @import {Model} from "./model.js" */
/** @import {Edit, Page, Row, Values} from "./types.js" */
/** @typedef {{key: number, message: string, field?: string, theirs?: unknown}} Clash Where both changed one thing. Ours stands until the user says otherwise. */
/** @typedef {{base: number, edits: Edit[], message: string, clashes: Clash[]}} Draft */

/** @param {Page} page */
export function draftName(page) {
  return `gradeline.map.draft.${page.draft}`;
}

/** @param {Page} page @returns {Draft | null} */
export function readDraft(page) {
  try {
    return JSON.parse(localStorage.getItem(draftName(page)) ?? "null");
  } catch {
    return null; // the browser allows no storage
  }
}

/** Says whether the browser took it. @param {Page} page @param {Draft | null} draft */
export function writeDraft(page, draft) {
  try {
    localStorage.removeItem(draftName(page));
    if (draft?.edits.length) localStorage.setItem(draftName(page), JSON.stringify(draft));
    return true;
  } catch {
    return !draft?.edits.length;
  }
}

/**
 * Makes the edits of `mine` on `next`, a newer revision, and lists where they clash with what was saved between.
 * @param {Model} mine @param {Model} next
 */
export function carryOver(mine, next) {
  /** @type {Clash[]} */
  const clashes = [];
  /** @type {Map<number, number>} The new keys of rows that they deleted and we still need. */
  const revived = new Map();
  const twins = savedAlready(mine, next);
  const alive = (/** @type {number} */ key) => {
    if (next.rows.has(key) || key < 0) return twins.get(key) ?? key;
    if (!revived.has(key)) {
      const row = mine.get(key);
      revived.set(key, next.add(row.table, carried(row, row.v)));
      clashes.push({ key: revived.get(key) ?? key, message: `They deleted ${mine.title(row)}, which your edits need. It is back.` });
    }
    return revived.get(key) ?? key;
  };
  const carried = (/** @type {Row} */ row, /** @type {Values} */ given) => {
    const values = { ...given };
    for (const c of next.tables[row.table].columns.filter(({ name }) => name in given)) {
      if (c.kind === "element" && given[c.name] !== null) values[c.name] = alive(given[c.name]);
      if (c.options && !c.options.some(([value]) => value === given[c.name])) {
        values[c.name] = c.default;
        clashes.push({ key: row.key, message: `What you chose as “${c.label}” of ${mine.title(row)} no longer exists.` });
      }
    }
    return values;
  };
  // Our own new rows keep their keys, so they go in before any revived row takes one.
  const added = mine.edits.filter((edit) => edit.key < 0 && !twins.has(edit.key)).map((edit) => mine.get(edit.key));
  for (const row of added) next.add(row.table, row.v, row.key);
  for (const row of added) next.set(row.key, carried(row, row.v));
  for (const edit of mine.edits.filter(({ key }) => key > 0)) {
    const [was, theirs] = [mine.saved.get(edit.key), next.saved.get(edit.key)];
    if (!was) continue;
    if (edit.delete) {
      if (theirs && Object.keys(was.v).some((name) => !same(was.v[name], theirs.v[name]))) {
        clashes.push({ key: edit.key, message: `You deleted ${mine.title(was)}, and they changed it.` });
      }
      next.put(edit.key, undefined);
    } else if (theirs) {
      const ours = Object.fromEntries(Object.entries(edit.set ?? {}).filter(([name, value]) => !same(was.v[name], value)));
      const values = carried(was, ours);
      clashes.push(...fieldClashes(next, was, theirs, mine.get(edit.key), values));
      next.set(edit.key, "length_m" in values ? lengthToKeep(mine.get(edit.key), theirs, values) : values);
    } else {
      alive(edit.key);
    }
  }
  for (const link of [...next.rows.values()].filter(isLink)) {
    for (const end of [link.v.from, link.v.to].filter((key) => !next.rows.has(key))) {
      next.put(end, next.saved.get(end));
      clashes.push({
        key: end,
        message: `You deleted ${next.title(next.get(end))}, but their ${next.title(link)} ends there. It is back.`,
      });
    }
  }
  renameDoubles(next, clashes);
  return clashes;
}

/**
 * Pairs our new rows with identical ones that the newer revision has gained. They are there when a
 * save went through but its answer never came back, and must not be added twice.
 * @param {Model} mine @param {Model} next
 */
function savedAlready(mine, next) {
  /** @type {Map<number, number>} */
  const twins = new Map();
  const gained = new Map(
    [...next.saved.values()].filter(({ key }) => !mine.saved.has(key)).map((row) => [`${row.table} ${row.v.id}`, row]),
  );
  const added = [...mine.rows.values()].filter(({ key }) => key < 0);
  for (const row of [...added.filter((each) => !isLink(each)), ...added.filter(isLink)]) {
    const twin = gained.get(`${row.table} ${row.v.id}`);
    const ours = isLink(row) ? { ...row.v, from: twins.get(row.v.from) ?? row.v.from, to: twins.get(row.v.to) ?? row.v.to } : row.v;
    if (twin && Object.keys(ours).every((name) => same(ours[name], twin.v[name]))) twins.set(row.key, twin.key);
  }
  return twins;
}

/** A length that merely followed our geometry yields to theirs, and is measured again if it still follows. @param {Row} row @param {Row} theirs @param {Values} ours */
function lengthToKeep(row, theirs, ours) {
  return row.v.length_drawn && !("length_drawn" in ours)
    ? { ...ours, length_m: theirs.v.length_m }
    : { ...ours, length_drawn: row.v.length_drawn };
}

/** @param {Model} next @param {Row} was @param {Row} theirs @param {Row} row @param {Values} ours @returns {Clash[]} */
function fieldClashes(next, was, theirs, row, ours) {
  return Object.keys(ours)
    .filter(
      (name) => !same(was.v[name], theirs.v[name]) && !same(ours[name], theirs.v[name]) && !(name === "length_m" && row.v.length_drawn),
    )
    .map((field) => ({
      key: row.key,
      field,
      theirs: theirs.v[field],
      message: `You both changed “${next.column(row.table, field)?.label}” of ${next.title(row)}.`,
    }));
}

/** Two people drawing at once are given the same next names. @param {Model} next @param {Clash[]} clashes */
function renameDoubles(next, clashes) {
  for (const table of ["nodes", "pipes"]) {
    const rows = next.namesakes(table);
    const taken = new Set(rows.filter(({ key }) => key > 0).map(({ v }) => v.id));
    for (const row of rows.filter(({ key, v }) => key < 0 && taken.has(v.id))) {
      const id = next.freeName(table, row.v.id.replace(/\d+$/, ""));
      next.set(row.key, { id });
      clashes.push({ key: row.key, message: `They also added a ${row.v.id}, so yours is now ${id}.` });
    }
  }
}
