/** @import {LostNode, Network, Peer, View} from "./types.js" */
import { act, button, readOnlyNote } from "./actions.js";
import { read, viewedNode } from "./api.js";
import { Series, tile } from "./chart.js";
import { h } from "./dom.js";
import { bytes, clock, counted, duration, short, whole, words } from "./format.js";
import { badge, card, empty, facts, table } from "./parts.js";

/** Further peers are listed without charts. */
const CHARTED = 8;

/** @type {Map<string, Record<"messagesIn" | "messagesOut" | "bytesIn" | "bytesOut", Series>>} */
const traffic = new Map();

/** @type {View} */
export async function network() {
  /** @type {Network} */
  const report = await read(["network"]);
  const title = h("h1.unseen", {}, "Network");
  if (report.mode === "DISABLED") {
    return [title, card("Network", empty("This node runs alone. Set actor.network.mode to connect it to others."))];
  }
  record(report.peers);
  return [
    title,
    report.lost?.length ? card("Lost nodes", lostTable(report.lost), readOnlyNote()) : null,
    h(
      "div.columns.lopsided",
      { "data-key": "columns" },
      h(
        "div",
        {},
        card("Peers", peerTable(report.peers)),
        report.routes.length > 0 && card("Routes", routeTable(report)),
      ),
      card("This node", ownFacts(report)),
    ),
    ...report.peers.slice(0, CHARTED).map(charts),
  ];
}

/** @param {Peer[]} peers */
function record(peers) {
  for (const name of traffic.keys()) {
    if (!peers.some((peer) => peer.name === name)) traffic.delete(name);
  }
  for (const peer of peers) {
    const series = traffic.get(peer.name) ?? {
      messagesIn: new Series(),
      messagesOut: new Series(),
      bytesIn: new Series(),
      bytesOut: new Series(),
    };
    traffic.set(peer.name, series);
    series.messagesIn.addRateOf(peer.messagesIn);
    series.messagesOut.addRateOf(peer.messagesOut);
    series.bytesIn.addRateOf(peer.bytesIn);
    series.bytesOut.addRateOf(peer.bytesOut);
  }
}

/** @param {Network} report */
function ownFacts({ mode, acceptors, registrar }) {
  return facts([
    ["Mode", mode === "HIDDEN" ? "hidden: it dials, and accepts nothing" : words(mode)],
    [
      "Accepts at",
      acceptors.map(({ host, port, tls }) => h("div", {}, `${host}:${port} `, tls && badge("TLS", "running"))),
    ],
    ["Registrar", registrar?.name],
    ["It lists", registrar?.error ?? registrar?.nodes.map((name) => h("div", {}, name))],
  ]);
}

/**
 * The page is loaded anew for another node, so that no chart mixes two. Only its own node's peers can be viewed.
 *
 * @param {Peer} peer
 */
function switchTo(peer) {
  if (viewedNode) return null;
  if (!peer.theirFlags.includes("INSPECTION")) {
    return h("span.faint", { title: "Set actor.network.flags.inspection on that node." }, "not allowed");
  }
  return h("a", { href: `?${new URLSearchParams({ node: peer.name })}#/`, "aria-label": `View ${peer.name}` }, "View");
}

/** @param {Peer[]} peers */
function peerTable(peers) {
  return table(
    peers,
    [
      { title: "Node", cell: (peer) => [h("b", {}, `${peer.name} `), peer.tls && badge("TLS", "running")] },
      { title: "Address", style: "minor", cell: (peer) => `${peer.dialled ? "to" : "from"} ${peer.address}` },
      { title: "Up", style: "number", cell: (peer) => duration(peer.uptimeMillis) },
      { title: "In", style: "number minor", cell: (peer) => whole(peer.messagesIn) },
      { title: "Out", style: "number minor", cell: (peer) => whole(peer.messagesOut) },
      {
        title: "Queued",
        style: "number minor",
        cell: (peer) => h(peer.queuedBytes > 0 ? "b" : "span.faint", {}, bytes(peer.queuedBytes)),
      },
      { title: viewedNode ? "" : "Observer", style: "number", cell: switchTo },
    ],
    "No node is connected. Nodes connect on first use.",
    (peer) => peer.name,
  );
}

/** @param {LostNode[]} lost */
function lostTable(lost) {
  /** @param {LostNode} node */
  const controls = ({ name }) =>
    h(
      "div.controls",
      {},
      button("Dial again", () =>
        act(
          ["network", "-"],
          { action: "connect", name },
          (done) => `${name} is ${done ? "connected" : "being dialled"}.`,
        ),
      ),
      button("Forget", () => act(["network", "-"], { action: "forget", name }, () => `${name} is forgotten.`)),
    );
  /** @param {LostNode} node */
  const describe = ({ name, time, cause, lastAttempt }) => [
    h("div.title", {}, h("b", {}, name), badge(`lost at ${clock(time)}`, "stalled")),
    h("div", {}, cause),
    lastAttempt && h("div.faint", {}, `The last attempt to dial it has failed: ${lastAttempt}`),
  ];
  return table(
    lost,
    [
      { title: "Node", style: "wrapped", cell: describe },
      { title: "Actions", cell: controls },
    ],
    "",
    (node) => node.name,
  );
}

/** @param {Network} report */
function routeTable({ routes }) {
  return table(
    routes,
    [
      { title: "Match", cell: (route) => route.match },
      {
        title: "Way",
        cell: ({ relay, host, port }) =>
          relay
            ? `through ${relay}`
            : host || port
              ? `${host ?? "the node's host"}:${port ?? 15000}`
              : "by a registrar",
      },
      { title: "Weight", style: "number", cell: (route) => whole(route.weight) },
    ],
    "",
  );
}

/** @param {Peer} peer */
function charts(peer) {
  const series = traffic.get(peer.name);
  /** @param {string[]} flags */
  const list = (flags) => flags.map(words).join(", ") || "nothing more than messages";
  return (
    series &&
    h(
      "section.peer",
      { "data-key": `peer ${peer.name}`, "aria-label": `Traffic with ${peer.name}` },
      h("h2", {}, peer.name),
      h(
        "p.faint",
        {},
        peer.stack === "erlang"
          ? "An Erlang node. Either side may end the other's processes."
          : `${counted(peer.links, "link")}. It accepts ${list(peer.theirFlags)}. This node accepts ${list(peer.ourFlags)}.`,
      ),
      h(
        "div.tiles",
        {},
        tile("Messages in", series.messagesIn, short, "--green", "/s"),
        tile("Messages out", series.messagesOut, short, "--blue", "/s"),
        tile("Bytes in", series.bytesIn, bytes, "--violet", "/s"),
        tile("Bytes out", series.bytesOut, bytes, "--amber", "/s"),
      ),
    )
  );
}
