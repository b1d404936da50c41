/** @import {Application, Branch, Process, View} from "./types.js" */
import { act, button, readOnlyNote } from "./actions.js";
import { read } from "./api.js";
import { downItems } from "./attention.js";
import { h } from "./dom.js";
import { counted, duration, whole, words } from "./format.js";
import { badge, card, failureText, processLink, restartBadges, stateBadge, table, toneOf } from "./parts.js";

/** @type {Set<string>} */
const folded = new Set();

/** @type {View} */
export async function tree(_params, node) {
  /** @type {[{roots: Branch[], more: number}, {applications: Application[]}]} */
  const [{ roots, more }, { applications }] = await Promise.all([read(["tree"]), read(["applications"])]);
  const down = downItems(node, node.absent ?? []);
  return [
    h(
      "div.heading",
      {},
      h("h1", {}, "Tree"),
      h(
        "p.legend",
        {},
        ["idle", "running", "waiting", "paused", "stalled"].map((state) => badge(state)),
      ),
    ),
    down.length > 0 && card("Not in the tree", h("ul.attention", {}, down)),
    h("section.card.tree", { "data-key": "tree" }, family(roots, more)),
    applications.length > 0 && card("Applications", applicationTable(applications), readOnlyNote()),
  ];
}

/**
 * @param {Branch[]} branches
 * @param {number} more
 * @returns {HTMLElement}
 */
function family(branches, more) {
  // Workers and keys stand side by side.
  /** @param {Branch} each */
  const isLeaf = (each) => each.process.name === undefined && each.children.length + each.more === 0;
  const leaves = branches
    .filter(isLeaf)
    .map(({ process }) => h(`div.node.${toneOf(process)}`, { "data-key": process.pid }, describe(process)));
  const rest = more > 0 && h("div.node.more", {}, `and ${whole(more)} more`);
  const flock = (leaves.length > 0 || rest) && h("li.flock", { "data-key": "flock" }, leaves, rest);
  return h("ul", {}, branches.filter((each) => !isLeaf(each)).map(branch), flock);
}

/** @param {Branch} branch */
function branch({ process, children, more }) {
  const key = process.name === undefined ? process.pid : `name ${process.name}`;
  const size = children.length + more;
  const isOpen = !folded.has(key);
  const toggle = () => {
    if (!folded.delete(key)) folded.add(key);
    dispatchEvent(new Event("acted"));
  };
  const fold =
    size > 0 &&
    h(
      "button.fold",
      { type: "button", "aria-expanded": String(isOpen), onclick: toggle },
      counted(size, "child", "children"),
    );
  return h(
    "li",
    { "data-key": key },
    h(`div.node.${toneOf(process)}`, {}, describe(process), fold),
    size > 0 && isOpen && family(children, more),
  );
}

/** @param {Process} process */
function describe(process) {
  const isQuiet = !process.stalled && (process.state === "IDLE" || process.state === "RUNNING");
  const kind = process.supervises && process.name === process.component ? "supervisor" : process.component;
  return [
    h("i.dot", { title: toneOf(process) }),
    processLink(process),
    process.name !== undefined && kind !== process.name && h("span.faint", {}, kind.toLowerCase()),
    !isQuiet && stateBadge(process),
    process.mailbox > 0 && badge(`${whole(process.mailbox)} waiting`, "waiting"),
    ...restartBadges(process),
    process.elapsedMillis !== undefined && h("span.faint.age", {}, `${duration(process.elapsedMillis)} old`),
  ];
}

/** @param {Application[]} applications */
function applicationTable(applications) {
  /** @param {Application} application */
  const control = ({ name, state }) => {
    /** @param {string} action */
    const take = (action) =>
      act(
        ["applications", "-"],
        { action, name },
        (done) => `The ${action} of ${name} ${done ? "is done" : "has begun"}.`,
      );
    return state === "LOADED"
      ? button("Start", () => take("start"))
      : button("Stop", () => take("stop"), `Stop ${name}?`);
  };
  return table(
    applications,
    [
      { title: "Application", cell: (row) => [h("b", {}, row.name), h("span.faint", {}, ` ${row.version}`)] },
      { title: "State", cell: (row) => badge(words(row.state), row.state === "RUNNING" ? "running" : "idle") },
      { title: "Mode", style: "minor", cell: (row) => words(row.mode) },
      { title: "Last exit", style: "minor", cell: (row) => failureText(row.lastExit) },
      { title: "Action", style: "number", cell: control },
    ],
    "",
    (row) => row.name,
  );
}
