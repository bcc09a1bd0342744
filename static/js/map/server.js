/** @import {Fault, Page} from "./types.js" */

/** A request that failed. Status 0 means that the server was not reached. */
export class Failure extends Error {
  /** @param {number} status @param {string} message @param {Fault[]} faults */
  constructor(status, message, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults;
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
 * @returns {Promise<any>}
 */
export async function ask(page, route, query, body) {
  const headers = { Accept: "application/json", "X-CSRF-Token": page.csrf };
  const response = await fetch(address(page, `/network/map/${route}`, query), { method: body ? "POST" : "GET", headers, body }).catch(
    () => {
      throw new Failure(0, "The server cannot be reached. Try again in a moment.");
    },
  );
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
