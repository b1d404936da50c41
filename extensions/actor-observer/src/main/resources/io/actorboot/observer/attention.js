/** @import {Absent, Child, Component, Durable, Failure, NodeReport} from "./types.js" */
import { act, button } from "./actions.js";
import { h } from "./dom.js";
import { clock, counted, duration, words } from "./format.js";
import { actorLink, badge, card, href, processLink, withStack } from "./parts.js";

const DEEP = 100;
const RECENT_MILLIS = 5 * 60_000;

/** @param {string} name */
export const componentLink = (name) => h("a.process", { href: href("processes", { name }) }, name);

/** @type {(what: string, tone: string, who: HTMLElement, ...why: Child[]) => HTMLElement} */
const item = (what, tone, who, ...why) =>
  h(
    "li",
    { "data-key": `${what} ${who.title || who.textContent}` },
    badge(what, tone),
    who,
    h("div.controls", {}, why),
  );

/**
 * The first card of the overview.
 *
 * @param {NodeReport} node
 * @param {Component[]} components
 * @param {Durable | null} durable
 */
export function attention(node, components, durable) {
  // A component that has stopped itself has finished its work.
  const absent = (node.absent ?? []).filter((each) => each.lastExit?.failure.kind !== "NORMAL");
  const items = [...downItems(node, absent), ...lostItems(node), ...slowItems(node), ...crashItems(node, components)];
  const parked = durable?.backlog?.parked ?? 0;
  if (durable && !durable.backlog) {
    items.push(item("down", "stalled", h("a.process", { href: "#/durable" }, "database"), "does not answer"));
  }
  if (parked > 0) {
    const link = h("a.process", { href: "#/durable" }, counted(parked, "message"));
    items.push(item("parked", "stalled", link, "will not be tried again until an operator decides"));
  }
  if (node.counts.paused > 0) {
    const text = counted(node.counts.paused, "process", "processes");
    const link = h("a.process", { href: href("processes", { state: "paused" }) }, text);
    items.push(item("paused", "paused", link, "will handle nothing until resumed"));
  }
  const calm = "Nothing is down, lost, stalled, behind or paused, and nothing has crashed in five minutes.";
  return items.length > 0
    ? card("Needs attention", h("ul.attention", {}, items))
    : h("p.card.well", { "data-key": "well" }, badge("all well", "running"), calm);
}

/**
 * Lists the components that have no process, and whatever else makes the node's health go down.
 *
 * @param {NodeReport} node
 * @param {Absent[]} absent
 */
export function downItems(node, absent) {
  const others = Object.entries(node.troubles).filter(([name]) => !absent.some((each) => each.name === name));
  return [
    ...others.map(([name, why]) => item("down", "stalled", h("b", {}, name), why)),
    ...absent.map((each) =>
      item("down", "stalled", actorLink(each.name), h("span", {}, whyAbsent(each, node)), startButton(each)),
    ),
  ];
}

/**
 * Returns words that follow the component's name.
 *
 * @param {Absent} absent
 * @param {NodeReport} node
 */
export function whyAbsent({ name, mailbox, startsWith, lastExit }, node) {
  const how =
    lastExit && `has ended at ${clock(lastExit.time)} (${lastExit.failure.reason || words(lastExit.failure.kind)})`;
  const why = Object.hasOwn(node.troubles, name) ? node.troubles[name] : (how ?? "has no process");
  const waiting = mailbox > 0 ? `, and has ${counted(mailbox, "message")} waiting` : "";
  return `${why}${waiting}${startsWith ? `. It starts with ${startsWith}, which has ended too` : ""}`;
}

/** @param {Absent} absent */
export function startButton({ name }) {
  return button("Start", () => act(["components", "-"], { action: "start", name }, () => `${name} was told to start.`));
}

/** @param {NodeReport} node */
function lostItems(node) {
  return (node.lostNodes ?? []).map(({ name, time, cause }) =>
    item("lost", "stalled", h("a.process", { href: "#/network" }, name), `at ${clock(time)}: ${cause}`),
  );
}

/** @param {NodeReport} node */
function slowItems({ hotspots }) {
  return [
    ...hotspots.stalled.map((process) =>
      item(
        "stalled",
        "stalled",
        processLink(process),
        `has been in one callback for ${duration(process.callbackMillis)}`,
      ),
    ),
    ...hotspots.deepest
      .filter((process) => process.mailbox >= DEEP)
      .map((process) =>
        item("behind", "waiting", processLink(process), `has ${counted(process.mailbox, "message")} waiting`),
      ),
  ];
}

/**
 * The history has the names and the keys. A component's last failure adds the processes that have neither.
 *
 * @param {NodeReport} node
 * @param {Component[]} components
 */
function crashItems(node, components) {
  /** @type {(who: HTMLElement, time: string, failure: Failure, count: number) => HTMLElement[]} */
  const ifRecent = (who, time, { kind, reason, stack }, count) => {
    const text = `${reason}, at ${clock(time)}${count > 1 ? ` (${counted(count, "crash", "crashes")} in all)` : ""}`;
    return Date.parse(node.time) - Date.parse(time) < RECENT_MILLIS
      ? [item(kind === "FAILED" ? "crashed" : words(kind), "waiting", who, withStack(text, stack))]
      : [];
  };
  const crashed = node.crashed ?? [];
  return [
    ...crashed.flatMap(({ name, key, crashes, latestCrashes: [latest] }) =>
      ifRecent(actorLink(name, key), latest.time, latest.failure, crashes),
    ),
    ...components.flatMap(({ name, lastFailure: last }) =>
      last && !crashed.some((each) => each.name === last.name && each.latestCrashes[0].time === last.time)
        ? ifRecent(last.name ? actorLink(last.name, last.key) : componentLink(name), last.time, last.failure, 1)
        : [],
    ),
  ];
}
