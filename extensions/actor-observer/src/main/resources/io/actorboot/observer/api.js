/** @import {Session} from "./types.js" */

const PATIENCE_MILLIS = 10_000;

/** The connected node that the page shows in place of its own, if it does. */
export const viewedNode = new URLSearchParams(location.search).get("node");

/** What is known of the node that the page shows, once that node has answered. `home` is the page's own node. */
export const shown = { node: "", home: "", acceptsActions: true };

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
  // The endpoint explains a 503 itself. Spring Boot's own error page also has a "status".
  const explained = (response.status < 500 || (response.status === 503 && !body?.status)) && body?.error;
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
  return new URL(from.actors + segments.join(""), new URL("..", import.meta.url));
}

/**
 * @template T
 * @param {string[]} path
 * @param {Record<string, string | null | undefined>} query
 * @returns {Promise<T>}
 */
export async function read(path, query = {}) {
  const url = urlOf(session ?? (await openSession()), path);
  for (const [name, value] of Object.entries({ node: viewedNode, ...query })) {
    if (value) url.searchParams.set(name, value);
  }
  return request(url);
}

/**
 * Like `read`, for something that may not exist.
 *
 * @template T
 * @param {string[]} path
 * @param {Record<string, string | null | undefined>} query
 * @returns {Promise<T | null>}
 */
export async function readIfPresent(path, query = {}) {
  try {
    return await read(path, query);
  } catch (failure) {
    if (failure instanceof Refusal && failure.status === 404) return null;
    throw failure;
  }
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

/** Says why the operator cannot act on the node that the page shows, or returns null if the operator can. */
export function whyReadOnly() {
  if (!writable) return "Actions are switched off. Set management.endpoint.actors.access=unrestricted to allow them.";
  return shown.acceptsActions
    ? null
    : `${shown.node} accepts no actions from this node. Set actor.network.flags.management there to allow them.`;
}

export const isWritable = () => whyReadOnly() === null;

/** For when the node has been away: it may be back with other settings. */
export function forgetSession() {
  session = null;
}
