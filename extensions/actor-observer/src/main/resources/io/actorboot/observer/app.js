/** @import {NodeReport, View} from "./types.js" */
import { forgetSession, Refusal, read, shown, viewedNode } from "./api.js";
import { cluster } from "./cluster.js";
import { h, update } from "./dom.js";
import { durable } from "./durable.js";
import { clock, duration } from "./format.js";
import { groups } from "./groups.js";
import { logs } from "./logs.js";
import { network } from "./network.js";
import { overview, record } from "./overview.js";
import { process } from "./process.js";
import { processes } from "./processes.js";
import { cron, deadLetters, topics } from "./services.js";
import { tree } from "./tree.js";

const INTERVAL_MILLIS = 1_000;

/** @type {Map<string, View>} */
const VIEWS = new Map(
  Object.entries({
    "": overview,
    tree,
    processes,
    process,
    logs,
    topics,
    cron,
    "dead-letters": deadLetters,
    durable,
    groups,
    cluster,
    network,
  }),
);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const status = /** @type {HTMLElement} */ (document.getElementById("node"));
const outage = /** @type {HTMLElement} */ (document.getElementById("outage"));

let timer = 0;
let navigations = 0;
let isLoading = false;
let isWantedAgain = false;
/** @type {string | null} */
let shownPlace = null;
/** @type {string | null} */
let shownAt = null;

function route() {
  const [view, query] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/s);
  return { view, params: new URLSearchParams(query) };
}

/** What the page is about. A process stays the same through its restarts. */
function place() {
  const { view, params } = route();
  return view === "process"
    ? `process ${params.get("name") ?? params.get("key") ?? params.get("pid")} ${params.get("component")}`
    : view;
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
  const navigationsBefore = navigations;
  const { view, params } = route();
  /** @type {NodeReport} */
  const node = await read([]);
  Object.assign(shown, {
    node: node.node,
    home: node.askedBy ?? node.node,
    acceptsActions: node.acceptsActions ?? true,
  });
  record(node);
  const content = await (
    VIEWS.get(view)?.(params, node) ?? Promise.reject(new Refusal(400, "There is no such view."))
  ).catch((failure) => {
    if (failure instanceof Refusal && (failure.status === 400 || failure.status === 503))
      return [h("p.card", {}, failure.message)];
    throw failure;
  });
  if (navigations !== navigationsBefore) return;

  if (shownPlace !== place()) enter(view);
  const focused = document.activeElement;
  update(main, h("div", {}, content));
  // A row that has moved has lost it.
  if (focused instanceof HTMLElement && document.activeElement === document.body)
    focused.focus({ preventScroll: true });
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
  if (shownPlace !== null) main.focus({ preventScroll: true });
  shownPlace = place();
  for (const link of document.querySelectorAll("nav a")) {
    const isCurrent = link.getAttribute("href") === `#/${view === "process" ? "processes" : view}`;
    link.ariaCurrent = isCurrent ? "page" : null;
  }
}

/** @param {string} name */
function showViewedNode(name) {
  const back = h("a", { href: `${location.pathname}#/network` }, "Back to this page's own node");
  outage.before(h("p", { id: "viewed" }, "You are viewing ", h("b", {}, name), ", another node. ", back));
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
  // Through the button, so that it is about the process on the screen. One that is disabled still says why.
  const pause = main.querySelector("[aria-keyshortcuts=p]");
  if (event.key === "p" && isPlain && !isTyping && pause instanceof HTMLElement)
    pause.onclick?.(new PointerEvent("click"));
}

// A policy in the page itself cannot forbid framing, by which another site could have an operator click on "Kill".
if (window.top === window.self) {
  addEventListener("hashchange", () => {
    navigations++;
    refresh();
  });
  if (viewedNode) showViewedNode(viewedNode);
  addEventListener("acted", refresh);
  addEventListener("keydown", onKey);
  document.addEventListener("visibilitychange", refresh);
  refresh();
} else {
  main.textContent = "The Observer does not run inside another page.";
}
