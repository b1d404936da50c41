/** @import {Cluster, KeyedActor, NodeReport, View} from "./types.js" */
import { read } from "./api.js";
import { h } from "./dom.js";
import { clock, counted, duration, whole, words } from "./format.js";
import {
  actorLink,
  addressLink,
  badge,
  card,
  emptyView,
  facts,
  href,
  nodeLink,
  notable,
  OLDER_RELEASE,
  select,
  table,
} from "./parts.js";

/** @type {View} */
export async function cluster(_params, node) {
  if (!node.sections?.includes("cluster")) return emptyView("Cluster", OLDER_RELEASE);
  /** @type {Cluster} */
  const report = await read(["cluster"]);
  if (!report.shared) {
    return emptyView(
      "Cluster",
      "This node is on its own. Set actor.cluster.jdbc.enabled to form a cluster on PostgreSQL.",
    );
  }
  const moves = report.keyedActors.flatMap(({ name, moves }) => moves.map((move) => ({ name, ...move })));
  return [
    h("div.heading", {}, h("h1", {}, "Cluster"), report.keyedActors.length > 0 && keyFinder(report.keyedActors)),
    report.problem && h("p.card.well", { "data-key": "problem" }, badge("down", "stalled"), report.problem),
    h(
      "div.columns.lopsided",
      { "data-key": "columns" },
      h(
        "div",
        {},
        card("Nodes", nodeTable(report, node)),
        report.keyedActors.length > 0 && card("Shards", report.keyedActors.map(shardList)),
        report.keyedActors.length > 0 && card("Moves", moveTable(moves)),
        card("Singletons and leaders", leaderTable(report)),
      ),
      card("This node", ownFacts(report)),
    ),
  ];
}

/** @param {KeyedActor[]} keyedActors */
function keyFinder(keyedActors) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.currentTarget);
    const key = String(new FormData(form).get("key"));
    location.assign(href("process", { key, component: form.querySelector("select")?.value }));
  };
  return h(
    "form.controls",
    { onsubmit },
    select(
      "Keyed actor",
      keyedActors.map(({ name }) => [name, name]),
      keyedActors[0].name,
      () => {},
    ),
    h("input", { name: "key", "aria-label": "Key", placeholder: "Key", required: true }),
    h("button", {}, "Find"),
  );
}

/**
 * @param {Cluster} report
 * @param {NodeReport} own
 */
function nodeTable({ nodes, keyedActors, leaders }, own) {
  /** @param {Cluster["nodes"][number]} node */
  const state = ({ name, connected, leaving }) => {
    const lost = own.lostNodes?.find((each) => each.name === name);
    if (leaving) return badge("leaving", "waiting");
    if (lost) return badge(`lost at ${clock(lost.time)}`, "stalled");
    if (name === own.node) return badge("this node", "starting");
    return connected ? badge("connected", "running") : badge("not connected", "idle");
  };
  /** @param {string} node */
  const shardsOf = (node) => keyedActors.reduce((sum, { shards }) => sum + (shards[node] ?? 0), 0);
  return table(
    nodes,
    [
      { title: "Node", style: "wrapped", cell: (row) => h("b", {}, nodeLink(row.name)) },
      { title: "State", cell: state },
      { title: "Shards", style: "number", cell: (row) => notable(shardsOf(row.name), "span") },
      {
        title: "Leads",
        style: "number minor",
        cell: (row) => notable(leaders.filter((each) => each.node === row.name).length, "span"),
      },
    ],
    "No node is registered.",
    (row) => row.name,
  );
}

/** @param {KeyedActor} keyedActor */
function shardList({ name, shards }) {
  const rows = Object.entries(shards).map(([node, count]) =>
    h(
      "li",
      { "data-key": node },
      h("span", {}, node),
      h("meter", { max: "256", value: String(count), "aria-label": `Shards of ${name} on ${node}` }),
      h("span.number", {}, whole(count)),
    ),
  );
  return h("div", { "data-key": name }, actorLink(name), h("ul.shares", {}, rows));
}

/** @param {{name: string, from?: string, to?: string, shards: number}[]} moves */
function moveTable(moves) {
  /** @param {string | undefined} node */
  const orNobody = (node) => node ?? h("span.faint", {}, "no node");
  return table(
    moves,
    [
      { title: "What", cell: (row) => `${counted(row.shards, "shard")} of ${row.name}` },
      { title: "From", style: "wrapped", cell: (row) => orNobody(row.from) },
      { title: "To", style: "wrapped", cell: (row) => orNobody(row.to) },
    ],
    "Every shard is on its node.",
  );
}

/** @param {Cluster} report */
function leaderTable({ leaders }) {
  /** @param {Cluster["leaders"][number]} row */
  const leader = ({ kind, node, pid }) => {
    if (!node) return badge("no leader", "stalled");
    return kind === "ELECTION" && pid ? addressLink(pid) : nodeLink(node);
  };
  return table(
    leaders,
    [
      {
        title: "Name",
        cell: (row) => [
          row.kind === "SINGLETON" ? actorLink(row.name, undefined, row.node) : h("b", {}, row.name),
          h("span.faint", {}, ` ${words(row.kind)}`),
        ],
      },
      { title: "Leader", style: "wrapped", cell: leader },
      { title: "Term", style: "number minor", cell: (row) => String(row.term) },
      { title: "Candidates", style: "number minor", cell: (row) => whole(row.candidates.length) },
    ],
    "There is no singleton, election or job for the whole cluster.",
    (row) => `${row.kind} ${row.name}`,
  );
}

/** @param {Cluster} report */
function ownFacts({ name, coordinator, voters, lease }) {
  const held = lease && `valid for ${duration(lease.validForMillis)} more, of ${duration(lease.timeToLiveMillis)}`;
  return facts([
    ["Cluster", name],
    ["Coordinator", coordinator],
    ["Voters", voters.map((voter) => h("div", {}, voter))],
    ["Lease", coordinator && (held ?? badge("none", "stalled"))],
  ]);
}
