/** @import {Component, Details, Listing, Logs, NodeReport, Process, View} from "./types.js" */
import { act, button, levelChoice, notify, readOnlyNote } from "./actions.js";
import { isWritable, Refusal, read } from "./api.js";
import { Series, tile } from "./chart.js";
import { h } from "./dom.js";
import { clock, counted, duration, short, whole, words } from "./format.js";
import { logLines } from "./logs.js";
import {
  addressLink,
  badge,
  card,
  empty,
  facts,
  href,
  hrefOf,
  nodeOfPid,
  pageOf,
  stack,
  stateBadge,
  titleOf,
} from "./parts.js";

/** @typedef {Process & Details} Full */

/** @type {{process: Full, mailbox: Series, messages: Series, busy: Series} | null} */
let watched = null;
/** @type {Full | null} */
let lastInCallback = null;

/** @type {View} */
export async function process(params, node) {
  const elsewhere = pageOf(nodeOfPid(params.get("pid") ?? ""));
  if (elsewhere) {
    location.replace(elsewhere + location.hash);
    return [];
  }
  const found = await find(params);
  if (!found) return gone(params, node);
  const { mailbox, messages, busy } = watch(found);
  /** @type {[Logs, {components: Component[]}]} */
  const [logs, { components }] = await Promise.all([
    read(["logs"], {
      pid: found.pid,
      name: found.key === undefined ? found.name : found.component,
      key: found.key,
      limit: "30",
    }),
    read(["components"]),
  ]);
  const age = h("span.faint", { id: "age" }, `${duration(found.elapsedMillis)} old`);
  const restarts = found.restarts > 0 && badge(counted(found.restarts, "restart"), "stalled");
  return [
    h(
      "div.heading",
      {},
      h(
        "div.title",
        {},
        h("h1", {}, titleOf(found)),
        stateBadge(found),
        found.meta && badge("meta-process", "idle"),
        restarts,
        age,
      ),
      controls(found),
    ),
    readOnlyNote(),
    doing(found),
    h(
      "div.tiles",
      { "data-key": "tiles" },
      tile("Mailbox", mailbox, whole, "--amber"),
      tile("Messages", messages, short, "--green", `/s · ${whole(found.messages)} in all`),
      tile(
        "Busy",
        busy,
        (millis) => `${whole(Math.min(100, millis / 10))}%`,
        "--blue",
        `${duration(found.runningMillis)} in all`,
      ),
    ),
    lastCrash(found, components),
    h(
      "div.columns",
      { "data-key": "columns" },
      card("Details", details(found)),
      h("div", {}, inspection(found), sending(found)),
    ),
    card("Log", logLines(logs.lines)),
  ];
}

/**
 * @param {string | null | undefined} pid
 * @returns {Promise<Full | null>}
 */
async function byPid(pid) {
  try {
    return pid ? await read(["processes", pid]) : null;
  } catch (failure) {
    if (failure instanceof Refusal && failure.status === 404) return null;
    throw failure;
  }
}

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
    name ? each.name === name : each.key === key && each.component === params.get("component"),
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
 * @param {URLSearchParams} params
 * @param {NodeReport} node
 */
async function gone(params, node) {
  watched = null;
  const [pid, name, key] = [params.get("pid"), params.get("name"), params.get("key")];
  /** @type {Logs} */
  const logs = await read(["logs"], { pid, name: name ?? params.get("component"), key, limit: "30" });
  const trouble = name !== null && Object.hasOwn(node.troubles, name) && `It ${node.troubles[name]}.`;
  const next = name || key ? " If another takes its place, it will show here." : "";
  return [
    h(
      "div.heading",
      {},
      h(
        "div.title",
        {},
        h("h1", {}, name ?? (key ? `${params.get("component")} · ${key}` : pid)),
        badge("ended", "stalled"),
      ),
    ),
    h("p.card", {}, trouble || `There is no such process now.${next}`),
    card("Log", logLines(logs.lines)),
  ];
}

/** @param {Full} found */
function controls(found) {
  const path = ["processes", found.pid];
  const title = titleOf(found);
  const [action, label, done] =
    found.state === "PAUSED" ? ["resume", "Resume", "Resumed"] : ["pause", "Pause", "Paused"];
  const pause = button(`${label} subtree`, () =>
    act(path, { action, tree: true }, (count) => `${done} ${counted(count, "process", "processes")}.`),
  );
  pause.setAttribute("aria-keyshortcuts", "p");
  pause.append(h("kbd", { "aria-hidden": "true" }, "p"));
  return h(
    "div.controls",
    {},
    pause,
    button(
      "Exit",
      () => act(path, { action: "exit" }, () => `${title} was told to exit.`),
      `End ${title} after its current message? Only a permanent child is restarted after that.`,
    ),
    button(
      "Kill",
      () => act(path, { action: "kill" }, () => `${title} was killed.`),
      `Kill ${title}? The message that it is handling is lost.`,
    ),
  );
}

/** @param {Full} latest */
function doing(latest) {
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
 */
function lastCrash(found, components) {
  const latest = components.find((each) => each.name === found.component)?.lastFailure;
  const failure = found.lastFailure ?? latest?.failure;
  if (!failure) return null;
  const whose = found.lastFailure ? "The process before this one" : `At ${clock(latest?.time)}, ${latest?.process}`;
  return card(
    found.lastFailure ? "Last crash" : "Last crash in this component",
    h("p", {}, `${whose} ended: `, h("b.bad", {}, failure.reason)),
    failure.stack.length > 0 && stack(failure.stack),
  );
}

/** @param {Full} found */
function details(found) {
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
    ["In all", found.supervises && found.mailbox > 0 && `${whole(found.mailbox)}, with what waits for a child`],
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
function inspection(found) {
  const entries = Object.entries(found.inspection ?? {});
  const none = found.inspection
    ? "It says nothing of itself. Give it an @OnInspect method."
    : "It is too busy to answer.";
  const isHidden = entries.some(([, value]) => value === "******");
  return card(
    "Inspection",
    entries.length > 0 ? facts(entries) : empty(none),
    isHidden && h("p.note", {}, "Values show when management.endpoint.actors.show-values allows it."),
  );
}

/** @param {Full} found */
function sending(found) {
  const path = ["processes", found.pid];
  /** @param {Event} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.currentTarget);
    const message = String(new FormData(form).get("message"));
    if (await act(path, { action: "send", message }, () => "The message was sent.")) form.reset();
  };
  const disabled = !isWritable();
  return card(
    "Control",
    h(
      "form.controls",
      { onsubmit },
      h("input", {
        name: "message",
        "aria-label": "Message",
        placeholder: "A message, sent as a String",
        required: true,
        disabled,
      }),
      h("button", { disabled }, "Send"),
    ),
    levelChoice(path, found.logLevel),
  );
}
