/** @import {Session} from "./types.js" */

const PATIENCE_MILLIS = 10_000;

/** The connected node that the page shows in place of its own, if it does. */
export const viewedNode = new URLSearchParams(location.search).get("node");

/** The name of the node that the page shows, once that node has answered. */
export const shown = { node: "" };

/** An answer that is not the one asked for, with words for the operator. The status is 0 if none came. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @type {Session | null} */
let session = null;
let writable = false;

/**
 * @param {URL} url
 * @param {RequestInit} options
 */
async function request(url, options = {}) {
  // With this header, Spring Security answers 401 and does not ask the browser to sign in.
  const headers = { "X-Requested-With": "XMLHttpRequest", ...options.headers };
  const signal = AbortSignal.timeout(PATIENCE_MILLIS);
  const response = await fetch(url, { ...options, headers, cache: "no-store", redirect: "manual", signal }).catch(
    () => {
      throw new Refusal(0, "The node does not answer.");
    },
  );
  if (response.status === 401 || response.type === "opaqueredirect") {
    throw new Refusal(401, "You are not signed in. Reload the page to sign in.");
  }
  if (response.status === 403) throw new Refusal(403, "You are not allowed to do this.");
  const body = await response.json().catch(() => null);
  if (response.ok && body) return body;
  const explained = response.status < 500 && body?.error;
  throw new Refusal(response.status, explained || `The node does not answer properly (status ${response.status}).`);
}

/** @returns {Promise<Session>} */
async function openSession() {
  const fresh = await request(new URL("session", import.meta.url));
  if (!fresh.actors) {
    throw new Refusal(
      404,
      "The endpoint “actors” is not exposed. Add it to management.endpoints.web.exposure.include.",
    );
  }
  session = fresh;
  writable = fresh.writable;
  return fresh;
}

/**
 * @param {Session} from
 * @param {string[]} path
 */
function urlOf(from, path) {
  const segments = path.map((segment) => `/${encodeURIComponent(segment)}`);
  return new URL(from.actors + segments.join(""), location.href);
}

/**
 * @template T
 * @param {string[]} path
 * @param {Record<string, string | null | undefined>} query
 * @returns {Promise<T>}
 */
export async function read(path, query = {}) {
  const url = urlOf(session ?? (await openSession()), path);
  for (const [name, value] of Object.entries({ ...query, node: viewedNode })) {
    if (value) url.searchParams.set(name, value);
  }
  return request(url);
}

/**
 * @param {string[]} path
 * @param {Record<string, string | boolean>} body
 * @returns {Promise<{affected: number}>}
 */
export async function write(path, body) {
  const fresh = await openSession(); // the token changes with each sign-in
  const headers = { "Content-Type": "application/json", ...(fresh.csrf && { [fresh.csrf.header]: fresh.csrf.value }) };
  return request(urlOf(fresh, path), {
    method: "POST",
    headers,
    body: JSON.stringify({ ...body, ...(viewedNode && { node: viewedNode }) }),
  });
}

export function isWritable() {
  return writable;
}

/** For when the node has been away: it may be back with other settings. */
export function forgetSession() {
  session = null;
}
