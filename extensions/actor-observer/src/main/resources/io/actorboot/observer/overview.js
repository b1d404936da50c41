/** @import {Component, Durable, Logs, NodeReport, View} from "./types.js" */
import { levelChoice } from "./actions.js";
import { read } from "./api.js";
import { attention, componentLink } from "./attention.js";
import { Series, tile } from "./chart.js";
import { h } from "./dom.js";
import { bytes, duration, short, whole } from "./format.js";
import { card, facts, notable, table } from "./parts.js";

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
  /** @type {[{components: Component[]}, Logs, Durable | null]} */
  const [{ components }, logs, durable] = await Promise.all([
    read(["components"]),
    read(["logs"], { limit: "1" }),
    node.sections?.includes("durable") ? read(["durable"]) : null,
  ]);
  return [
    h("h1.unseen", {}, "Overview"),
    attention(node, components, durable),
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

/** @param {Component[]} components */
function componentTable(components) {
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
        cell: (row) => notable(row.mailbox),
      },
      { title: "Failures", style: "number", cell: (row) => notable(row.failures, "b.bad") },
      { title: "Restarts", style: "number minor", cell: (row) => notable(row.restarts, "b.bad") },
    ],
    "No process has run yet.",
    (row) => row.name,
  );
}
