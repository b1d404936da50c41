/** @import {Child, Failure, Process} from "./types.js" */
import { shown } from "./api.js";
import { h } from "./dom.js";
import { counted, duration, whole, words } from "./format.js";

const PLUMBING = /^\s*(at )?(java\.|jdk\.|sun\.|io\.actorboot\.(spring\.)?(internal|spi)\.|org\.springframework\.)/;

/**
 * @param {string} view
 * @param {Record<string, string | null | undefined>} params
 */
export function href(view, params = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (value) query.set(name, value);
  }
  return `#/${view}${query.size ? `?${query}` : ""}`;
}

/**
 * Changes the view's parameters without a step in the browser's history.
 *
 * @param {string} view
 * @param {Record<string, string | null | undefined>} params
 */
export function refine(view, params) {
  location.replace(href(view, params));
}

/** @param {Event} event of an input or a select */
export const valueIn = (event) => /** @type {HTMLInputElement} */ (event.currentTarget).value;

/** @param {Process} process */
export function titleOf({ name, key, owner, component }) {
  if (key === "") return `${owner ?? component} (singleton)`;
  return name ?? (key === undefined ? component : `${owner ?? component} · ${key}`);
}

/**
 * The link has the name or key too, so that it leads to the next process after a restart.
 *
 * @param {Process} process
 */
export function hrefOf({ pid, name, key, owner, component }) {
  return href("process", { pid, name, key, component: key ? (owner ?? component) : null });
}

/**
 * Links to a name or a key, which need not have a process now.
 *
 * @param {string} name
 * @param {string} [key]
 * @param {string} [node]
 */
export function actorLink(name, key, node) {
  const view = href("process", key ? { key, component: name } : { name });
  return h("a.process", { href: pageOf(node) + view }, key ? `${name} · ${key}` : name);
}

/** @param {Process} process */
export function processLink(process) {
  const number =
    process.name === undefined && process.key === undefined && h("span.faint", {}, ` ${process.pid.split(".")[0]}`);
  return h("a.process", { href: hrefOf(process), title: process.pid }, titleOf(process), number);
}

/**
 * Returns what goes before the hash of a link to a view of that node.
 *
 * @param {string | undefined} node
 */
export function pageOf(node) {
  if (!node || node === shown.node) return "";
  return node === shown.home ? location.pathname : `?${new URLSearchParams({ node })}`;
}

/**
 * @param {string} node
 * @param {string} [view]
 */
export const nodeLink = (node, view = "") => h("a", { href: `${pageOf(node)}#/${view}` }, node);

/** @param {string} address */
export const nodeOfPid = (address) => /^a?\d+\.\w+\.(.+@.*)/.exec(address)?.[1];

/** @param {string} address a pid, an alias, a name or a key. The last two may be followed by "on" and a node */
export function addressLink(address) {
  const pidNode = nodeOfPid(address);
  const [, local, node] = /^(.*) on (\S+@\S+)$/s.exec(address) ?? [address, address, pidNode];
  const [, component, key] = /^'(.*?)'\[(.*)]$/s.exec(local) ?? /^\S+?()\[(.*)]$/s.exec(local) ?? [];
  const view =
    component === ""
      ? href("processes", { name: key })
      : href("process", key !== undefined ? { key, component } : pidNode ? { pid: local } : { name: local });
  return h("a", { href: pageOf(node) + view }, address);
}

/** @param {Process} process */
export const toneOf = (process) => (process.stalled ? "stalled" : words(process.state));

/**
 * @param {string} text
 * @param {string} tone
 */
export const badge = (text, tone = text) => h(`span.badge.${tone}`, {}, text);

/** @param {Process} process */
export function stateBadge(process) {
  return process.stalled ? badge(`stalled ${duration(process.callbackMillis)}`, "stalled") : badge(toneOf(process));
}

/** @param {Process} process */
export function restartBadges({ restarts, children }) {
  return [
    restarts > 0 && badge(counted(restarts, "restart"), "stalled"),
    children && children.restarts > 0 && badge(`${counted(children.restarts, "restart")} of children`, "stalled"),
  ];
}

/**
 * @param {string} title
 * @param {...(Child | Child[])} content
 */
export function card(title, ...content) {
  return h("section.card", { "data-key": title, "aria-label": title }, h("h2", {}, title), ...content);
}

/** @param {string} text */
export const empty = (text) => h("p.empty", {}, text);

/** @type {(listed: number, total: number) => HTMLElement | false} */
export const cutNote = (listed, total) =>
  listed < total && h("p.note", {}, `The first ${whole(listed)} of ${whole(total)}.`);

/**
 * A count that stands out unless it is zero.
 *
 * @param {number} count
 * @param {string} [selector]
 */
export const notable = (count, selector = "b") => h(count > 0 ? selector : "span.faint", {}, whole(count));

/**
 * A view that has nothing to show but a sentence.
 *
 * @param {string} title
 * @param {string} text
 */
export const emptyView = (title, text) => [
  h("div.heading", {}, h("h1", {}, title)),
  h("section.card", {}, empty(text)),
];

/** @param {(string | undefined)[]} values */
export const valuesNote = (values) =>
  values.includes("******") && h("p.note", {}, "Values show when management.endpoint.actors.show-values allows it.");

export const OLDER_RELEASE = "This node runs an earlier release of Actor Boot, which cannot show this view.";

/**
 * @template T
 * @typedef {object} Column
 * @property {Child} title
 * @property {(row: T) => Child | Child[]} cell
 * @property {string} [style] "number" aligns it right, and "minor" leaves it out on a phone
 */

/**
 * @template T
 * @param {T[]} rows
 * @param {Column<T>[]} columns
 * @param {string} ifNone
 * @param {(row: T) => string} [keyOf]
 */
export function table(rows, columns, ifNone, keyOf) {
  if (rows.length === 0) return empty(ifNone);
  const head = columns.map((column) => h("th", { class: column.style, scope: "col" }, column.title));
  const body = rows.map((row) =>
    h(
      "tr",
      { "data-key": keyOf?.(row) },
      columns.map((column) => h("td", { class: column.style }, column.cell(row))),
    ),
  );
  return h("div.scroller", {}, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)));
}

/** @param {[string, Child | Child[]][]} entries those with nothing to show are left out */
export function facts(entries) {
  const shown = entries.filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
  return h(
    "dl",
    {},
    shown.flatMap(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]),
  );
}

/**
 * The application's own frames stand out.
 *
 * @param {string[]} lines
 */
export function stack(lines) {
  /** @param {string} line */
  const isPlumbing = (line) => (line.endsWith(")") && PLUMBING.test(line)) || /^\s*… /.test(line);
  return h(
    "pre.stack",
    { tabindex: "0" },
    lines.map((line) => h(isPlumbing(line) ? "span.faint" : "b", {}, `${line}\n`)),
  );
}

/**
 * @param {string} text
 * @param {string[]} lines
 */
export function withStack(text, lines) {
  return lines.length === 0 ? h("span", {}, text) : h("details", {}, h("summary", {}, text), stack(lines));
}

/** @param {Failure | undefined} failure */
export const failureText = (failure) => failure && withStack(failure.reason, failure.stack);

/**
 * @param {string} label
 * @param {[string, string][]} options each a value and its text
 * @param {string} chosen
 * @param {(value: string) => unknown} choose
 */
export function select(label, options, chosen, choose, disabled = false) {
  const choices = options.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  const attributes = {
    "aria-label": label,
    "data-value": chosen,
    disabled,
    onchange: (/** @type {Event} */ event) => choose(valueIn(event)),
  };
  return h("label", {}, label, h("select", attributes, choices));
}

/**
 * @param {string} label
 * @param {string | null} value
 * @param {(value: string) => unknown} search
 */
export function searchBox(label, value, search) {
  return h("input", {
    type: "search",
    "aria-label": label,
    placeholder: label,
    value: value ?? "",
    "data-value": value ?? "",
    oninput: (event) => search(valueIn(event)),
  });
}
