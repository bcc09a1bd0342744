/** @import {Page} from "./types.js" */

/** A request that failed. Status 0 means that the server was not reached. */
export class Failure extends Error {
  /** @param {number} status @param {string} message @param {any[]} details Faults, or with status 409 clashes. */
  constructor(status, message, details = []) {
    super(message);
    this.status = status;
    this.details = details;
  }
}

/** An address within the project, in the page's revision and case. @param {Page} page @param {string} path @param {Record<string, string | number | null>} query */
export function address(page, path, query = {}) {
  const values = new URLSearchParams(page.kept);
  for (const [name, value] of Object.entries(query)) {
    if (value === null) values.delete(name);
    else values.set(name, String(value));
  }
  return `${page.root}${path}${values.size > 0 ? `?${values}` : ""}`;
}

/**
 * Asks one of the map's own routes, with POST if there is a body.
 * @param {Page} page @param {string} route @param {Record<string, string | number | null>} query @param {BodyInit} [body]
 * @param {{headers?: Record<string, string>, signal?: AbortSignal}} [options]
 * @returns {Promise<any>}
 */
export async function ask(page, route, query, body, options) {
  const headers = { Accept: "application/json", "X-CSRF-Token": page.csrf, ...options?.headers };
  const request = { method: body ? "POST" : "GET", headers, body, signal: options?.signal };
  // An editor keeps the units of the revision that it edits, even if a colleague has changed the project's since.
  const based = page.editable && query.rev ? { base: query.rev, ...query } : query;
  const response = await fetch(address(page, `/network/map/${route}`, based), request).catch(() => {
    throw new Failure(0, "The server cannot be reached.");
  });
  const answer = await response.json().catch(() => undefined);
  if (response.status === 401) throw new Failure(401, "Your sign-in has expired.");
  if (!response.ok || answer === undefined) {
    throw new Failure(
      response.status,
      answer?.error?.message ?? `The server answered with status ${response.status}.`,
      answer?.error?.details,
    );
  }
  return answer;
}

/**
 * Names a revision. One that is being edited stays in its own units, whatever the project shows by now.
 * @param {Page} page @param {number} revision
 */
export function atRevision(page, revision) {
  return { rev: revision, base: page.editable ? revision : null };
}

/** An Idempotency-Key. crypto.randomUUID is missing on plain HTTP. */
export function newKey() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** A request that others wait behind is given up if it hangs for so long. */
export const PATIENCE_MS = 15000;

/**
 * Has the server turn typed text into a stored value.
 * @param {Page} page @param {{table: string, field: string, text: string, units: string}} typed
 */
export async function readValue(page, typed) {
  const { value } = await ask(page, "read", {}, new URLSearchParams(typed), { signal: AbortSignal.timeout(PATIENCE_MS) });
  return value;
}
