// Unsaved work, as the browser keeps it.

import { isLink, Model, Refusal, same } from "./model.js";
import { ask, atRevision } from "./server.js";

/** @import {Entry} from "./typed.js" */
/** @import {Edit, Inputs, Page, Values} from "./types.js" */
/** @typedef {Record<string, "mine" | "theirs">} Choices By the server's name for each clash. */
/** @typedef {{edits: Edit[], message: string, choices: Choices}} Body What a save sends. */
/** @typedef {{key: string, body: Body}} Sent A save that has had no answer, and so may have been stored. */
/** @typedef {Body & {base: number, typed: Entry[], sent: Sent | null}} Draft */

/** @param {Page} page */
export function draftName(page) {
  return `gradeline.map.draft.${page.draft}`;
}

/** @param {Page} page @returns {Draft | null} */
export function readDraft(page) {
  try {
    const draft = JSON.parse(localStorage.getItem(draftName(page)) ?? "null");
    // Release 1 kept only the edits and the message.
    return draft && { typed: [], choices: {}, sent: null, ...draft };
  } catch {
    return null; // the browser allows no storage
  }
}

/** Whether it holds anything that belongs to its base. @param {Draft | null} draft @returns {draft is Draft} */
export function hasWork(draft) {
  return draft !== null && (draft.edits.length > 0 || draft.typed.length > 0 || draft.sent !== null);
}

/** Says whether the browser took it. @param {Page} page @param {Draft | null} draft */
export function writeDraft(page, draft) {
  const needed = Boolean(draft?.message) || hasWork(draft);
  try {
    localStorage.removeItem(draftName(page));
    if (needed) localStorage.setItem(draftName(page), JSON.stringify(draft));
    return true;
  } catch {
    return !needed;
  }
}

/**
 * A revision with edits on it.
 * @param {Page} page @param {number} revision @param {Edit[]} edits @param {Inputs} [atHand]
 */
export async function openModel(page, revision, edits, atHand) {
  const model = new Model(atHand?.revision === revision ? atHand : await ask(page, "inputs", atRevision(page, revision)));
  model.replay(edits);
  return model;
}

/**
 * Makes on `next`, the revision that a save made, what has been done on `now` since that save was sent. It merges
 * nothing, and refuses if `next` differs from what was sent in anything that it would change.
 * @param {Model} now @param {Edit[]} sentEdits @param {Model} next
 * @param {Record<number, number>} storedKeys Of the rows that the save added.
 * @returns {(key: number) => number} A row's key in `next`.
 */
export function carryOn(now, sentEdits, next, storedKeys) {
  const sent = new Model(now.inputs);
  sent.replay(sentEdits);
  const touched = [...new Set([...sentEdits, ...now.edits].map(({ key }) => key))];
  const keys = { ...storedKeys };
  let lowest = touched.reduce((a, b) => Math.min(a, b), 0);
  for (const key of touched) if (key > 0 && !sent.rows.has(key)) keys[key] = --lowest;
  const renumber = (/** @type {number} */ key) => keys[key] ?? key;
  const renumbered = (/** @type {Values | undefined} */ v) => (v && "from" in v ? { ...v, from: renumber(v.from), to: renumber(v.to) } : v);
  const overtaken = new Refusal("Someone else has changed the same thing.");
  const make = () => {
    for (const key of touched) {
      const [was, is] = [renumbered(sent.rows.get(key)?.v), renumbered(now.rows.get(key)?.v)];
      if (!was) {
        if (is) next.add(now.get(key).table, is, renumber(key));
        continue;
      }
      const changed = Object.keys(was).filter((name) => !is || !same(was[name], is[name]));
      if (changed.length === 0) continue;
      if (changed.some((name) => !same(was[name], next.get(renumber(key)).v[name]))) throw overtaken;
      if (is) next.set(renumber(key), Object.fromEntries(changed.map((name) => [name, is[name]])));
      else next.put(renumber(key), undefined);
    }
    if ([...next.rows.values()].some((row) => isLink(row) && !(next.rows.has(row.v.from) && next.rows.has(row.v.to)))) throw overtaken;
  };
  next.change("the edits since the save", make, false);
  return renumber;
}
