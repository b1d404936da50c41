// The cards that describe one process.

/** @import {Component, Full, History} from "./types.js" */
import { h } from "./dom.js";
import { clock, counted, duration, whole, words } from "./format.js";
import {
  actorLink,
  addressLink,
  card,
  empty,
  facts,
  failureText,
  href,
  notable,
  pageOf,
  processLink,
  stack,
  stateBadge,
  table,
  valuesNote,
} from "./parts.js";

/** @type {Full | null} */
let lastInCallback = null;

/** @param {Full} latest */
export function doing(latest) {
  // A short callback would make the page jump with every refresh, unless more are waiting. A busy process that is seen
  // between two callbacks keeps the card of the previous callback.
  const hasBacklog = latest.mailbox > 0 && latest.state !== "PAUSED" && !latest.supervises;
  const isInCallback = latest.stack.length > 0 && (hasBacklog ? latest.currentMessage : latest.callbackMillis >= 250);
  const found = isInCallback ? latest : hasBacklog && lastInCallback?.pid === latest.pid ? lastInCallback : null;
  lastInCallback = found;
  if (!found) return null;
  const what = found.currentMessage ? ["Handling ", h("b", {}, found.currentMessage)] : ["In a callback"];
  const waiting = found.waitingFor ? [", and waiting for ", addressLink(found.waitingFor)] : [];
  return card(
    "Right now",
    h("p", {}, what, ` for ${duration(found.callbackMillis)}`, waiting, "."),
    stack(found.stack),
  );
}

/**
 * @param {Full} found
 * @param {Component[]} components
 * @param {History | null} history
 */
export function crashes(found, components, history) {
  const latest = components.find((each) => each.name === (found.children?.component ?? found.component))?.lastFailure;
  const own = history?.latestCrashes[0];
  const isChildsLater = found.children && latest && (!own || Date.parse(latest.time) > Date.parse(own.time));
  if (history && own && !isChildsLater) return crashHistory(history);
  const before = isChildsLater ? undefined : found.lastFailure;
  const failure = before ?? latest?.failure;
  if (!failure) return null;
  const whose = before
    ? ["The process before this one"]
    : [`At ${clock(latest?.time)}, `, latest?.key ? actorLink(latest.name ?? "", latest.key) : latest?.process];
  return card(
    before ? "Last crash" : "Last crash in this component",
    h("p", {}, whose, " ended: ", h("b.bad", {}, failure.reason)),
    failure.stack.length > 0 && stack(failure.stack),
  );
}

/** @param {History} history which has at least one crash */
export function crashHistory({ crashes, latestCrashes: [latest, ...earlier] }) {
  const rows = earlier.map(({ time, pid, failure }) =>
    h("li", { "data-key": pid }, h("time.faint", {}, clock(time)), failureText(failure)),
  );
  return card(
    "Last crash",
    h("p", {}, `At ${clock(latest.time)}: `, h("b.bad", {}, latest.failure.reason)),
    latest.failure.stack.length > 0 && stack(latest.failure.stack),
    rows.length > 0 && [
      h("h3", {}, `Earlier, of ${counted(crashes, "crash", "crashes")} in all`),
      h("ol.earlier", {}, rows),
    ],
  );
}

/**
 * @param {Full} found
 * @param {History | null} history
 */
export function children(found, history) {
  if (!found.children) return null;
  const { count, busy, component, busiest } = found.children;
  const all = h(
    "a",
    { href: href("processes", { name: component ?? found.name }) },
    counted(count, "child", "children"),
  );
  return card(
    "Children",
    h(
      "p",
      {},
      "The figures above include the ",
      all,
      ` on this node, of which ${whole(busy)} ${busy === 1 ? "is" : "are"} busy.`,
    ),
    history?.node && h("p", {}, "The singleton runs on ", actorLinkOnNode(history.name, history.node), "."),
    busiest.length > 0 &&
      table(
        busiest,
        [
          { title: "Busiest", cell: processLink },
          { title: "State", cell: stateBadge },
          { title: "Mailbox", style: "number", cell: (row) => notable(row.mailbox) },
          { title: "Messages", style: "number minor", cell: (row) => whole(row.messages) },
        ],
        "",
        (row) => row.pid,
      ),
  );
}

/** @type {(name: string, node: string) => HTMLElement} */
const actorLinkOnNode = (name, node) => h("a", { href: pageOf(node) + href("process", { name }) }, node);

/** @param {Full} found */
export function settings(found) {
  const entries = Object.entries(found.settings ?? {});
  return entries.length > 0 && card("Settings", facts(entries));
}

/** @param {Full} found */
export function details(found) {
  /** @param {string[]} addresses */
  const links = (addresses) => addresses.map((address) => h("div", {}, addressLink(address)));
  /** @param {string[]} names */
  const topics = (names) => names.map((name) => h("div", {}, h("a", { href: href("topics", { name }) }, name)));
  const { mailboxCapacity, fallback, sendPriority, trapsExits } = found.delivery;
  return facts([
    [found.meta ? "Alias" : "Pid", h("code", { id: "pid" }, found.pid)],
    ["Class", h("code", {}, found.actorClass)],
    ["Component", h("a", { href: href("processes", { name: found.component }) }, found.component)],
    [found.meta ? "Owner" : "Parent", found.parent && addressLink(found.parent)],
    ["Application", found.application],
    [
      "Queues",
      Object.entries(found.queues)
        .map(([queue, size]) => `${queue} ${whole(size)}`)
        .join(" · "),
    ],
    ["In all", found.children && found.mailbox > 0 && `${whole(found.mailbox)}, with the messages of its children`],
    ["Sent", found.sent !== undefined && counted(found.sent, "message")],
    ["Capacity", mailboxCapacity > 0 ? whole(mailboxCapacity) : "unbounded"],
    ["Fallback", fallback && addressLink(fallback)],
    ["Sends at", `${words(sendPriority)} priority`],
    ["Traps exits", trapsExits ? "yes" : "no"],
    ["Links", links(found.links)],
    ["Monitors", links(found.monitors)],
    ["Aliases", links(found.aliases)],
    ["Meta-processes", links(found.metaProcesses)],
    ["Owns", topics(found.topics)],
    ["Subscribes to", topics(found.subscriptions)],
    ["Arguments", found.args.join(", ")],
    ["Environment", Object.entries(found.env).map(([key, value]) => h("div", {}, h("code", {}, `${key} = ${value}`)))],
  ]);
}

/** @param {Full} found */
export function inspection(found) {
  const entries = Object.entries(found.inspection ?? {}).filter(([name]) => !Object.hasOwn(found.settings ?? {}, name));
  const none = found.inspection
    ? "It says nothing of itself. Give it an @OnInspect method."
    : "It is too busy to answer.";

  return card(
    "Inspection",
    entries.length > 0 ? facts(entries) : empty(none),
    valuesNote(entries.map(([, value]) => value)),
  );
}
