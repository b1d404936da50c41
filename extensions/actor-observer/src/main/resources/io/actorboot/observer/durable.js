/** @import {Durable, NodeReport, Parked, Reminder, StoredState, View} from "./types.js" */
import { act, button, readOnlyNote } from "./actions.js";
import { Refusal, read, readIfPresent } from "./api.js";
import { Series, tile } from "./chart.js";
import { h } from "./dom.js";
import { clock, counted, duration, short, whole } from "./format.js";
import { actorLink, card, empty, emptyView, facts, href, notable, table, valuesNote } from "./parts.js";

const PAGE = 25;

const commits = new Series();
const writes = new Series();
const outbox = new Series();
const dueReminders = new Series();

/** @type {View} */
export async function durable(params, node) {
  if (!node.sections?.includes("durable")) {
    return emptyView("Durable", "This node has no durable actors. Add the module actor-jdbc to store their state.");
  }
  const offsets = { parked: offsetIn(params, "parked"), reminders: offsetIn(params, "reminders") };
  const limit = String(PAGE + 1); // one more shows whether there is a next page
  /** @type {[Durable, {parked: Parked[]}, {reminders: Reminder[]}, Parked | null]} */
  const [summary, { parked }, { reminders }, opened] = await Promise.all([
    read(["durable"]),
    read(["parked"], { limit, offset: String(offsets.parked) }),
    read(["reminders"], { limit, offset: String(offsets.reminders) }),
    params.get("id") ? readIfPresent(["parked", String(params.get("id"))]) : null,
  ]);
  const total = summary.backlog?.parked ?? 0;
  return [
    h("div.heading", {}, h("h1", {}, "Durable"), h("p.faint", {}, totals(summary))),
    tiles(summary),
    opened && parkedCard(opened),
    card(
      "Parked messages",
      parkedTable(parked.slice(0, PAGE), params),
      total > PAGE && h("p.note", {}, `${whole(total)} in all.`),
      pager(params, "parked", parked.length),
      parked.length > 0 && readOnlyNote(),
    ),
    card(
      "Reminders",
      reminderTable(reminders.slice(0, PAGE), node, true),
      pager(params, "reminders", reminders.length),
    ),
  ];
}

/** @type {(params: URLSearchParams, list: string) => number} */
const offsetIn = (params, list) => Number(params.get(list)) || 0;

/**
 * @param {URLSearchParams} params
 * @param {string} list
 * @param {number} fetched
 */
function pager(params, list, fetched) {
  const offset = offsetIn(params, list);
  /** @type {(title: string, to: number) => HTMLElement} */
  const link = (title, to) =>
    h("a", { href: href("durable", { ...Object.fromEntries(params), [list]: String(to) }) }, title);
  const links = [
    offset > 0 && link("Previous", Math.max(0, offset - PAGE)),
    fetched > PAGE && link("Next", offset + PAGE),
  ];
  return links.some(Boolean) && h("p.pager", {}, links);
}

/** @param {Durable} summary */
function totals({ commits, commitMillis, conflicts }) {
  const mean = commits > 0 ? `, ${(commitMillis / commits).toFixed(1)} ms on average` : "";
  return `${counted(commits, "commit")} on this node${mean}. ${counted(conflicts, "conflict")}.`;
}

/** @param {Durable} summary */
function tiles(summary) {
  commits.addRateOf(summary.commits);
  writes.addRateOf(summary.writes);
  if (summary.backlog) {
    outbox.add(summary.backlog.outbox);
    dueReminders.add(summary.backlog.dueReminders);
  }
  return h(
    "div.tiles",
    { "data-key": "tiles" },
    tile("Commits", commits, short, "--green", "/s"),
    tile("Writes", writes, short, "--blue", "/s"),
    tile("Outbox", outbox, whole, "--amber", "waiting"),
    tile("Due reminders", dueReminders, whole, "--violet", "waiting"),
  );
}

/** @param {string} type the name of a class, or of a contract's method with its parameters */
const typeName = (type) =>
  h("code", { title: type }, type.replaceAll(/\b(?:[a-z]\w*\.)+(?=[A-Z])/g, "").replaceAll("$", "."));

/** @param {Parked} message */
function parkedControls({ id, target }) {
  /** @type {(action: string, done: string) => () => unknown} */
  const take = (action, done) => () =>
    act(["parked", String(id)], { action }, () => `The message to ${target} ${done}.`);
  return h(
    "div.controls",
    {},
    button("Retry", take("retry", "is back in the outbox")),
    button("Discard", take("discard", "is discarded"), `Discard the message to ${target}? It is deleted for good.`),
  );
}

/**
 * @param {Parked[]} parked
 * @param {URLSearchParams} params
 */
function parkedTable(parked, params) {
  /** @param {Parked} row */
  const message = ({ id, type, cause, target, key }) => [
    h("a", { href: href("durable", { ...Object.fromEntries(params), id: String(id) }) }, typeName(type)),
    " to ",
    actorLink(target, key),
    h("div.bad", {}, typeName(cause)),
  ];
  return table(
    parked,
    [
      { title: "Message", style: "wrapped", cell: message },
      { title: "Parked at", style: "minor", cell: (row) => clock(row.parkedAt) },
      { title: "Attempts", style: "number minor", cell: (row) => whole(row.attempts) },
      { title: "Actions", cell: parkedControls },
    ],
    "No message is parked.",
    (row) => String(row.id),
  );
}

/** @param {Parked} parked */
function parkedCard(parked) {
  return card(
    "Parked message",
    facts([
      ["To", actorLink(parked.target, parked.key)],
      ["Type", h("code", {}, parked.type)],
      ["Reminder", parked.reminder],
      ["Parked at", clock(parked.parkedAt)],
      ["Error", parked.error],
      ["Content", h("code", {}, parked.message)],
    ]),
    valuesNote([parked.message]),
    parkedControls(parked),
  );
}

/**
 * @param {Reminder[]} reminders
 * @param {NodeReport} node
 * @param {boolean} ofManyActors
 */
function reminderTable(reminders, node, ofManyActors) {
  /** @param {Reminder} row */
  const due = (row) => {
    const left = Date.parse(row.due) - Date.parse(node.time);
    const when = left < 0 ? h("div.bad", {}, `${duration(-left)} late`) : h("div.faint", {}, `in ${duration(left)}`);
    return [clock(row.due), when];
  };
  /** @param {Reminder} row */
  const name = (row) => [
    row.name,
    row.periodMillis ? h("span.faint", {}, ` every ${duration(row.periodMillis)}`) : null,
  ];
  /** @type {import("./parts.js").Column<Reminder>[]} */
  const columns = [
    { title: "For", cell: (row) => actorLink(row.component, row.key) },
    { title: "Name", style: "wrapped", cell: name },
    { title: "Message", style: "wrapped minor", cell: (row) => typeName(row.type) },
    { title: "Failures", style: "number minor", cell: (row) => notable(row.attempts, "b.bad") },
    { title: "Due", style: "number", cell: due },
  ];
  return table(reminders, columns.slice(ofManyActors ? 0 : 1), "No reminder is set.");
}

/**
 * Returns the cards with the stored state and the reminders of one actor. Every node can read them.
 *
 * @param {string | null | undefined} name
 * @param {string | null | undefined} key
 * @param {NodeReport} node
 */
export async function storedCards(name, key, node) {
  if (!name || !node.sections?.includes("durable")) return [];
  try {
    /** @type {Durable} */
    const { components, withReminders } = await read(["durable"]);
    /** @type {[StoredState | null, {reminders: Reminder[]}]} */
    const [state, { reminders }] = await Promise.all([
      components.includes(name) ? readIfPresent(["state", "-"], { name, key }) : null,
      withReminders.includes(name) ? read(["reminders"], { name, key, limit: String(PAGE) }) : { reminders: [] },
    ]);
    const isDurable = state !== null || (Boolean(key) && components.includes(name));
    const ofManyKeys = !key && reminders.some((reminder) => reminder.key);
    return [
      ...(isDurable ? [stateCard(state)] : []),
      ...(isDurable || reminders.length > 0 ? [card("Reminders", reminderTable(reminders, node, ofManyKeys))] : []),
    ];
  } catch (failure) {
    if (failure instanceof Refusal && failure.status === 503) return [card("Stored state", empty(failure.message))];
    throw failure;
  }
}

/** @param {StoredState | null} state */
function stateCard(state) {
  if (!state) return card("Stored state", empty("Nothing is stored."));
  const { version, revision, fields, unreadable } = state;
  return card(
    "Stored state",
    unreadable
      ? h("code.bad", {}, unreadable)
      : facts(Object.entries(fields).map(([name, json]) => [name, h("code", {}, json)])),
    h("p.note", {}, `Revision ${whole(revision)}, in version ${version} of the format.`),
    valuesNote([unreadable, ...Object.values(fields)]),
  );
}
