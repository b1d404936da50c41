/** @import {Listing, View} from "./types.js" */
import { read } from "./api.js";
import { downItems } from "./attention.js";
import { h } from "./dom.js";
import { duration, whole } from "./format.js";
import {
  actorLink,
  addressLink,
  card,
  href,
  nodeOfPid,
  notable,
  pageOf,
  processLink,
  refine,
  searchBox,
  select,
  stateBadge,
  table,
} from "./parts.js";

const PAGE = 50;
const STATES = ["starting", "idle", "running", "waiting", "paused", "zombie"];

/** @type {View} */
export async function processes(params, node) {
  const query = { sort: params.get("sort") ?? "mailbox", name: params.get("name"), state: params.get("state") };
  const offset = Number(params.get("offset")) || 0;
  /** @type {Listing} */
  const listing = await read(["processes"], { ...query, offset: String(offset), limit: String(PAGE) });

  /** @type {(title: string, sort: string) => HTMLElement} */
  const sorter = (title, sort) =>
    h("a.sort", { href: href("processes", { ...query, sort }), "aria-current": sort === query.sort && "true" }, title);
  /** @type {(title: string, to: number) => HTMLElement | false} */
  const pager = (title, to) =>
    to > -PAGE &&
    to < listing.total &&
    h("a", { href: href("processes", { ...query, offset: String(Math.max(0, to)) }) }, title);
  const shown = listing.processes.length;
  const typed = query.name?.trim() ?? "";
  const isRemotePid = pageOf(nodeOfPid(typed)) !== "";
  const { absent = [], elsewhere = [] } = listing;
  const troubles = Object.fromEntries(
    Object.entries(node.troubles).filter(([name]) => absent.some((each) => each.name === name)),
  );

  return [
    h(
      "div.heading",
      {},
      h("h1", {}, "Processes"),
      h(
        "div.controls",
        {},
        searchBox("Name, key or pid", query.name, (name) => refine("processes", { ...query, name })),
        select(
          "State",
          [["", "any"], ...STATES.map((state) => /** @type {[string, string]} */ ([state, state]))],
          query.state ?? "",
          (state) => refine("processes", { ...query, state }),
        ),
      ),
    ),
    absent.length > 0 && card("Without a process", h("ul.attention", {}, downItems({ ...node, troubles }, absent))),
    (elsewhere.length > 0 || isRemotePid) &&
      card(
        "On other nodes",
        isRemotePid && h("p", {}, addressLink(typed)),
        elsewhere.map((each) => h("p", {}, actorLink(each.name, each.key, each.node), ` belongs to ${each.node}.`)),
      ),
    h(
      "section.card",
      { "data-key": "listing" },
      table(
        listing.processes,
        [
          { title: sorter("Process", "pid"), cell: processLink },
          { title: "Component", style: "minor", cell: (row) => h("span.faint", {}, row.component) },
          { title: "State", cell: stateBadge },
          {
            title: sorter("Mailbox", "mailbox"),
            style: "number",
            cell: (row) => notable(row.mailbox),
          },
          { title: sorter("Messages", "messages"), style: "number", cell: (row) => whole(row.messages) },
          { title: sorter("Sent", "sent"), style: "number minor", cell: (row) => whole(row.sent ?? 0) },
          { title: sorter("Running", "running"), style: "number minor", cell: (row) => duration(row.runningMillis) },
          {
            title: "Restarts",
            style: "number minor",
            cell: (row) => notable(row.restarts + (row.children?.restarts ?? 0), "b.bad"),
          },
        ],
        "No process matches.",
        (row) => row.pid,
      ),
      h(
        "p.pager",
        {},
        shown > 0 && `${whole(offset + 1)}–${whole(offset + shown)} of ${whole(listing.total)}`,
        pager("Previous", offset - PAGE),
        pager("Next", offset + PAGE),
      ),
    ),
  ];
}
