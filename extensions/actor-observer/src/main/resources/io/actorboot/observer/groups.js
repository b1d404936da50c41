/** @import {Group, GroupListing, View} from "./types.js" */
import { read } from "./api.js";
import { h } from "./dom.js";
import { whole } from "./format.js";
import {
  addressLink,
  card,
  cutNote,
  emptyView,
  href,
  OLDER_RELEASE,
  refine,
  searchBox,
  table,
  valuesNote,
} from "./parts.js";

/** @type {View} */
export async function groups(params, node) {
  if (!node.sections?.includes("groups")) return emptyView("Groups", OLDER_RELEASE);
  const [name, exact] = [params.get("name"), params.get("exact")];
  /** @type {GroupListing} */
  const { total, groups, members } = await read(["groups"], { name, exact });
  const search = exact
    ? h("a", { href: "#/groups" }, "All groups")
    : searchBox("Name", name, (part) => refine("groups", { name: part }));
  return [
    h("div.heading", {}, h("h1", {}, exact ?? "Groups"), h("div.controls", {}, search)),
    h(
      "section.card",
      {},
      groupTable(groups, name || exact ? "No group matches." : "No group has a member."),
      cutNote(groups.length, total),
    ),
    members?.length ? memberCard(members, groups[0]?.members ?? 0) : null,
  ];
}

/**
 * @param {Group[]} groups
 * @param {string} ifNone
 */
function groupTable(groups, ifNone) {
  /** @param {Group} group */
  const byNode = (group) =>
    h(
      "div.legend",
      {},
      Object.entries(group.byNode).map(([node, count]) => h("span.tally", {}, `${node} `, h("b", {}, whole(count)))),
    );
  return table(
    groups,
    [
      { title: "Group", cell: (row) => h("a.process", { href: href("groups", { exact: row.name }) }, row.name) },
      { title: "By node", style: "wrapped", cell: byNode },
      { title: "Members", style: "number", cell: (row) => whole(row.members) },
    ],
    ifNone,
    (row) => row.name,
  );
}

/**
 * @param {NonNullable<GroupListing["members"]>} members
 * @param {number} total
 */
function memberCard(members, total) {
  const rows = table(
    members,
    [
      { title: "Member", style: "wrapped", cell: (row) => addressLink(row.pid) },
      { title: "Node", style: "minor", cell: (row) => row.node },
      { title: "Label", style: "wrapped", cell: (row) => row.label },
    ],
    "",
    (row) => row.pid,
  );
  return card("Members", rows, cutNote(members.length, total), valuesNote(members.map((member) => member.label)));
}
