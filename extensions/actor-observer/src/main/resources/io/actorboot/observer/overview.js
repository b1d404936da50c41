/** @import {Child, Component, Logs, NodeReport, View} from "./types.js" */
import { levelChoice } from "./actions.js";
import { read } from "./api.js";
import { Series, tile } from "./chart.js";
import { h } from "./dom.js";
import { bytes, clock, counted, duration, short, whole, words } from "./format.js";
import { badge, card, facts, href, processLink, table, withStack } from "./parts.js";

const DEEP = 100;
const RECENT_MILLIS = 5 * 60_000;

const processes = new Series();
const messages = new Series();
const restarts = new Series();
const deadLetters = new Series();
const heap = new Series();

/**
 * Called on every view, so that the charts have no gap.
 *
 * @param {NodeReport} node
 */
export function record(node) {
  processes.add(node.counts.processes);
  messages.addRateOf(node.counts.messages);
  restarts.addRateOf(node.counts.restarts);
  deadLetters.addRateOf(node.counts.deadLetters);
  heap.add(node.memory.used);
}

/** @type {View} */
export async function overview(_params, node) {
  /** @type {[{components: Component[]}, Logs]} */
  const [{ components }, logs] = await Promise.all([read(["components"]), read(["logs"], { limit: "1" })]);
  return [
    h("h1.unseen", {}, "Overview"),
    attention(node, components),
    h(
      "div.tiles",
      { "data-key": "tiles" },
      tile("Processes", processes, whole, "--blue"),
      tile("Messages", messages, short, "--green", "/s"),
      tile("Restarts", restarts, short, "--amber", `/s · ${short(node.counts.restarts)} in all`),
      tile("Dead letters", deadLetters, short, "--red", `/s · ${short(node.counts.deadLetters)} in all`),
      tile("Heap", heap, bytes, "--violet", `of ${bytes(node.memory.max)}`),
    ),
    h(
      "div.columns.lopsided",
      { "data-key": "columns" },
      card("Components", componentTable(components)),
      card(
        "Node",
        facts([
          ["Name", node.node],
          ["Up", duration(node.uptimeMillis)],
          ["Names", whole(node.counts.names)],
          ["Timers", whole(node.counts.timers)],
          ["Actor Boot", node.versions.actorBoot],
          ["Spring Boot", node.versions.springBoot],
          ["Java", node.versions.java],
          ["Log sinks", logs.sinks.join(", ")],
        ]),
        levelChoice(["logs", "level"], logs.level),
      ),
    ),
  ];
}

/** @param {string} name */
const componentLink = (name) => h("a.process", { href: href("processes", { name }) }, name);

/**
 * @param {NodeReport} node
 * @param {Component[]} components
 */
function attention(node, components) {
  /** @type {(what: string, tone: string, who: HTMLElement, why: Child) => HTMLElement} */
  const item = (what, tone, who, why) =>
    h("li", { "data-key": `${what} ${who.title || who.textContent}` }, badge(what, tone), who, h("div", {}, why));
  const paused = h(
    "a.process",
    { href: href("processes", { state: "paused" }) },
    counted(node.counts.paused, "process", "processes"),
  );
  const items = [
    ...Object.entries(node.troubles).map(([name, why]) => item("down", "stalled", h("b", {}, name), why)),
    ...node.hotspots.stalled.map((process) =>
      item(
        "stalled",
        "stalled",
        processLink(process),
        `has been in one callback for ${duration(process.callbackMillis)}`,
      ),
    ),
    ...node.hotspots.deepest
      .filter((process) => process.mailbox >= DEEP)
      .map((process) =>
        item("behind", "waiting", processLink(process), `has ${counted(process.mailbox, "message")} waiting`),
      ),
    ...components.flatMap(({ name, lastFailure }) =>
      lastFailure && Date.parse(node.time) - Date.parse(lastFailure.time) < RECENT_MILLIS
        ? [
            item(
              lastFailure.failure.kind === "FAILED" ? "crashed" : words(lastFailure.failure.kind),
              "waiting",
              componentLink(name),
              withStack(`${lastFailure.failure.reason}, at ${clock(lastFailure.time)}`, lastFailure.failure.stack),
            ),
          ]
        : [],
    ),
    ...(node.counts.paused > 0 ? [item("paused", "paused", paused, "will handle nothing until resumed")] : []),
  ];
  return items.length > 0
    ? card("Needs attention", h("ul.attention", {}, items))
    : h(
        "p.card.well",
        { "data-key": "well" },
        badge("all well", "running"),
        "Nothing is down, stalled, behind or paused, and nothing has crashed in five minutes.",
      );
}

/** @param {Component[]} components */
function componentTable(components) {
  /** @param {number} count */
  const bad = (count) => h(count > 0 ? "b.bad" : "span.faint", {}, whole(count));
  // Supervisors and the like, which handle no messages, go last.
  const ordered = components.toSorted(
    (a, b) => Number(a.messages === 0) - Number(b.messages === 0) || a.name.localeCompare(b.name),
  );
  return table(
    ordered,
    [
      { title: "Component", cell: (row) => componentLink(row.name) },
      { title: "Processes", style: "number", cell: (row) => whole(row.processes) },
      { title: "Messages", style: "number minor", cell: (row) => whole(row.messages) },
      {
        title: "Waiting",
        style: "number",
        cell: (row) => h(row.mailbox > 0 ? "b" : "span.faint", {}, whole(row.mailbox)),
      },
      { title: "Failures", style: "number", cell: (row) => bad(row.failures) },
      { title: "Restarts", style: "number minor", cell: (row) => bad(row.restarts) },
    ],
    "No process has run yet.",
    (row) => row.name,
  );
}
