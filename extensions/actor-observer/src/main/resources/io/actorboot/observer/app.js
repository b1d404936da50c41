/** @import {NodeReport, View} from "./types.js" */
import { forgetSession, Refusal, read } from "./api.js";
import { h, update } from "./dom.js";
import { clock, duration } from "./format.js";
import { logs } from "./logs.js";
import { overview, record } from "./overview.js";
import { process, togglePause } from "./process.js";
import { processes } from "./processes.js";
import { cron, deadLetters, topics } from "./services.js";
import { tree } from "./tree.js";

const INTERVAL_MILLIS = 1_000;

/** @type {Map<string, View>} */
const VIEWS = new Map(
  Object.entries({ "": overview, tree, processes, process, logs, topics, cron, "dead-letters": deadLetters }),
);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const status = /** @type {HTMLElement} */ (document.getElementById("node"));
const outage = /** @type {HTMLElement} */ (document.getElementById("outage"));

let timer = 0;
let isLoading = false;
let isWantedAgain = false;
/** @type {string | null} */
let shownView = null;
/** @type {string | null} */
let shownAt = null;

function route() {
  const [view, query] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/s);
  return { view, params: new URLSearchParams(query) };
}

/** One load at a time. A node that is slow to answer is asked less often, so that it spends at most a fifth of its time. */
async function refresh() {
  clearTimeout(timer);
  isWantedAgain = isLoading;
  if (isLoading || document.hidden) return;
  isLoading = true;
  const began = performance.now();
  await load().catch(showOutage);
  isLoading = false;
  const took = performance.now() - began;
  timer = setTimeout(refresh, isWantedAgain ? 0 : Math.min(10_000, Math.max(INTERVAL_MILLIS - took, 4 * took)));
}

async function load() {
  const { view, params } = route();
  /** @type {NodeReport} */
  const node = await read([]);
  record(node);
  const content = await (
    VIEWS.get(view)?.(params, node) ?? Promise.reject(new Refusal(400, "There is no such view."))
  ).catch((failure) => {
    if (failure instanceof Refusal && failure.status === 400) return [h("p.card", {}, failure.message)];
    throw failure;
  });
  if (route().view !== view) return;

  if (shownView !== view) enter(view);
  update(main, h("div", {}, content));
  document.title = `${main.querySelector("h1")?.textContent ?? "Observer"} · ${node.node}`;
  status.textContent = `${node.node} · up ${duration(node.uptimeMillis)}`;
  document.body.dataset.link = "live";
  outage.hidden = true;
  shownAt = new Date().toISOString();
}

/** @param {string} view */
function enter(view) {
  main.replaceChildren();
  scrollTo(0, 0);
  if (shownView !== null) main.focus({ preventScroll: true });
  shownView = view;
  for (const link of document.querySelectorAll("nav a")) {
    const isCurrent = link.getAttribute("href") === `#/${view === "process" ? "processes" : view}`;
    link.ariaCurrent = isCurrent ? "page" : null;
  }
}

/** @param {Error} failure */
function showOutage(failure) {
  if (!(failure instanceof Refusal)) reportError(failure);
  forgetSession();
  const text = `${failure.message}${shownAt ? ` What you see is from ${clock(shownAt)}.` : ""} Trying again…`;
  if (outage.textContent !== text) outage.textContent = text;
  outage.hidden = false;
  document.body.dataset.link = "lost";
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const isTyping = event.target instanceof Element && event.target.matches("input, select");
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey || event.repeat);
  if (event.key === "p" && isPlain && !isTyping && shownView === "process") togglePause();
}

// A policy in the page itself cannot forbid framing, by which another site could have an operator click on "Kill".
if (window.top === window.self) {
  addEventListener("hashchange", refresh);
  addEventListener("acted", refresh);
  addEventListener("keydown", onKey);
  document.addEventListener("visibilitychange", refresh);
  refresh();
} else {
  main.textContent = "The Observer does not run inside another page.";
}
