/** @import {Component, Full, History, Listing, Logs, NodeReport, Process, View} from "./types.js" */
import { notify, readOnlyNote } from "./actions.js";
import { Refusal, read, readIfPresent } from "./api.js";
import { startButton, whyAbsent } from "./attention.js";
import { Series, tile } from "./chart.js";
import { h } from "./dom.js";
import { storedCards } from "./durable.js";
import { counted, duration, short, whole } from "./format.js";
import { logLines } from "./logs.js";
import { badge, card, href, hrefOf, nodeOfPid, pageOf, restartBadges, stateBadge, titleOf } from "./parts.js";
import { children, crashes, crashHistory, details, doing, inspection, settings } from "./process-cards.js";
import { controls, sending } from "./process-controls.js";

/** @type {{process: Full, mailbox: Series, messages: Series, busy: Series} | null} */
let watched = null;

/** @type {View} */
export async function process(params, node) {
  const elsewhere = pageOf(nodeOfPid(params.get("pid") ?? ""));
  if (elsewhere) {
    location.replace(elsewhere + location.hash);
    return [];
  }
  const found = await find(params);
  if (!found) return gone(params, node);
  const name = found.key === undefined ? found.name : (found.owner ?? found.component);
  /** @type {[Logs, {components: Component[]}, History | null, HTMLElement[]]} */
  const [logs, { components }, history, stored] = await Promise.all([
    read(["logs"], { pid: found.pid, name, key: found.key, limit: "30" }),
    read(["components"]),
    historyOf(name, found.key, node),
    storedCards(name, found.key, node),
  ]);
  const age = h("span.faint", { id: "age" }, `${duration(found.elapsedMillis)} old`);
  const absent = node.absent?.find((each) => each.name === found.name);
  const meta = found.meta && badge("meta-process", "idle");
  return [
    h(
      "div.heading",
      {},
      h("div.title", {}, h("h1", {}, titleOf(found)), stateBadge(found), meta, restartBadges(found), age),
      controls(found),
    ),
    readOnlyNote(),
    absent &&
      h(
        "div.card.well",
        { "data-key": "absent" },
        h("span", {}, `The singleton ${whyAbsent(absent, node)}.`),
        startButton(absent),
      ),
    doing(found),
    tiles(found),
    children(found, history),
    crashes(found, components, history),
    h(
      "div.columns",
      { "data-key": "columns" },
      h("div", {}, card("Details", details(found)), settings(found)),
      h("div", {}, stored, inspection(found), sending(found)),
    ),
    card("Log", logLines(logs.lines)),
  ];
}

/**
 * @param {string | null | undefined} name
 * @param {string | null | undefined} key
 * @param {NodeReport} node
 * @returns {Promise<History | null>}
 */
async function historyOf(name, key, node) {
  return name && node.sections?.includes("history") ? read(["history"], { name, key }) : null;
}

/** @param {Full} found */
function tiles(found) {
  const { mailbox, messages, busy } = watch(found);
  // Each child of a pool or a keyed actor adds up to 100%.
  const most = 100 * Math.max(1, found.children?.count ?? 1);
  /** @param {number} millis of each second */
  const percent = (millis) => `${whole(Math.min(most, millis / 10))}%`;
  return h(
    "div.tiles",
    { "data-key": "tiles" },
    tile("Mailbox", mailbox, whole, "--amber"),
    tile("Messages", messages, short, "--green", `/s · ${whole(found.messages)} in all`),
    tile("Busy", busy, percent, "--blue", `${duration(found.runningMillis)} in all`),
  );
}

/**
 * @param {string | null | undefined} pid
 * @returns {Promise<Full | null>}
 */
const byPid = async (pid) => (pid ? readIfPresent(["processes", pid]) : null);

/**
 * A name goes through the listing, because it may have characters that no server takes in a path.
 *
 * @param {URLSearchParams} params
 */
async function find(params) {
  const [pid, name, key] = [params.get("pid"), params.get("name"), params.get("key")];
  const same = await byPid(pid);
  if (same && !name && !key) nameInLink(params, same);
  if (same || !(name || key)) return same;
  /** @type {Listing} */
  const listing = await read(["processes"], { exact: name ?? key });
  const next = listing.processes.find((each) =>
    name ? each.name === name : each.key === key && (each.owner ?? each.component) === params.get("component"),
  );
  const found = await byPid(next?.pid);
  if (found && nameInLink(params, found) && pid)
    notify(`${titleOf(found)} has been restarted. This is its new process.`);
  return found;
}

/**
 * Puts the process's own link in the address bar. Returns false if the operator has gone elsewhere meanwhile.
 *
 * @param {URLSearchParams} params
 * @param {Process} found
 */
function nameInLink(params, found) {
  const isStillHere = String(new URLSearchParams(location.hash.replace(/^[^?]*/, ""))) === String(params);
  if (isStillHere) history.replaceState(null, "", hrefOf(found));
  return isStillHere;
}

/** @param {Full} found */
function watch(found) {
  if (watched?.process.pid !== found.pid) {
    watched = { process: found, mailbox: new Series(), messages: new Series(), busy: new Series() };
  }
  watched.process = found;
  watched.mailbox.add(found.mailbox);
  watched.messages.addRateOf(found.messages);
  watched.busy.addRateOf(found.runningMillis);
  return watched;
}

/**
 * The page of a name or a key that has no process on this node.
 *
 * @param {URLSearchParams} params
 * @param {NodeReport} node
 */
async function gone(params, node) {
  watched = null;
  const [pid, key] = [params.get("pid"), params.get("key")];
  const name = params.get("name") ?? params.get("component");
  /** @type {[Logs, History | null, HTMLElement[]]} */
  const [logs, history, stored] = await Promise.all([
    read(["logs"], { pid, name, key, limit: "30" }),
    historyOf(name, key, node),
    storedCards(name, key, node),
  ]);
  const owner = history?.node !== node.node ? history?.node : undefined;
  const whyNotShown = owner && (await followTo(owner, params));
  const absent = key ? undefined : node.absent?.find((each) => each.name === name);
  const trouble = !key && name !== null && Object.hasOwn(node.troubles, name) && node.troubles[name];
  const next = key
    ? " The next message starts one, and it will show here."
    : " If another takes its place, it will show here.";
  const why = absent ? whyAbsent(absent, node) : trouble;
  const text = why ? `It ${why}.` : `There is no such process now.${name ? next : ""}`;
  return [
    h(
      "div.heading",
      {},
      h(
        "div.title",
        {},
        h("h1", {}, key ? `${name} · ${key}` : (name ?? pid)),
        owner ? badge("on another node", "paused") : key ? badge("no process", "idle") : badge("ended", "stalled"),
        history && history.restarts > 0 && badge(counted(history.restarts, "restart"), "stalled"),
        history && history.crashes > 0 && badge(counted(history.crashes, "crash", "crashes"), "stalled"),
      ),
      absent && h("div.controls", {}, startButton(absent)),
    ),
    absent && readOnlyNote(),
    h("p.card", {}, owner ? `This ${key ? "key" : "singleton"} belongs to ${owner}. ${whyNotShown}` : text),
    history && history.crashes > 0 && crashHistory(history),
    stored.length > 0 && h("div.columns", { "data-key": "stored" }, stored),
    card("Log", logLines(logs.lines)),
  ];
}

/**
 * Opens the page of a key or a singleton on the node that owns it. Returns a sentence for the operator, who stays on
 * this page if that node refuses.
 *
 * @param {string} owner
 * @param {URLSearchParams} params
 */
async function followTo(owner, params) {
  const hash = location.hash;
  const [name, key, component] = [params.get("name"), params.get("key"), params.get("component")];
  try {
    /** @type {History | null} */
    const there = await readIfPresent(["history"], { node: owner, name: name ?? component, key });
    // While a shard moves, the two nodes may each name the other.
    if (there && there.node !== owner) return "Its shard is moving.";
  } catch (failure) {
    if (failure instanceof Refusal && failure.status === 409) return failure.message;
    throw failure;
  }
  if (location.hash === hash) location.replace(pageOf(owner) + href("process", { name, key, component }));
  return "Its page there is being opened.";
}
