/**
 * An auction as the server sends it. Amounts are whole cents.
 * @typedef {object} Auction
 * @property {number} id
 * @property {string} title
 * @property {number} price
 * @property {string | null} leader
 * @property {number} bids
 * @property {boolean} open
 * @property {string} closesAt
 */

export const RETRY_MILLIS = 2000;
const TIMEOUT_MILLIS = 10000;
const NOTICE_MILLIS = 5000;
const euros = new Intl.NumberFormat("en-IE", { style: "currency", currency: "EUR" });

let noticeTimer = 0;

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
export const control = (id) => /** @type {HTMLInputElement} */ (element(id));
/** @param {number} cents */
export const money = (cents) => euros.format(cents / 100);

/**
 * Text goes in as text, so a title or a name is never markup.
 * @param {string} tag
 * @param {...(string | Node)} children
 */
export function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {string} text */
export function notify(text) {
  element("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => element("notice").replaceChildren(), NOTICE_MILLIS);
}

/**
 * Reads euros with a point or a comma before the cents. If the text could mean something else, as "4,550" could, it
 * asks the user and returns nothing.
 * @param {HTMLInputElement} input
 */
export function readCents(input) {
  const parts = /^€?\s*(\d{1,13})(?:[.,](\d{1,2}))?\s*€?$/.exec(input.value.trim());
  if (parts) return Number(parts[1]) * 100 + Number((parts[2] ?? "").padEnd(2, "0"));
  notify("Which amount do you mean? Write it like 45.50 or 45,50, with no separator for thousands.");
  input.focus();
  return undefined;
}

/**
 * Sends a request to the API. It returns nothing if the outcome is unknown, because no answer came or the server failed.
 * @param {string} path
 * @param {object} [body] makes the request a POST
 * @param {Record<string, string>} [headers]
 * @returns {Promise<{ status: number, json: any } | undefined>}
 */
export async function request(path, body, headers) {
  try {
    const response = await fetch(`api/auctions${path}`, {
      method: body ? "POST" : "GET",
      headers: { "Content-Type": "application/json", ...headers },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(TIMEOUT_MILLIS),
    });
    const json = JSON.parse((await response.text()) || "{}");
    return response.status < 500 ? { status: response.status, json } : undefined;
  } catch {
    return undefined;
  }
}
