/** @import {LogLine, Logs, View} from "./types.js" */
import { read } from "./api.js";
import { h } from "./dom.js";
import { clock } from "./format.js";
import { badge, empty, href, refine, select, withStack } from "./parts.js";

/** @type {Record<string, string>} */
const TONES = { ERROR: "stalled", WARN: "waiting", INFO: "starting" };

/** @type {LogLine[] | null} */
let frozen = null;

addEventListener("hashchange", () => {
  frozen = null;
});

/** @type {View} */
export async function logs(params) {
  const level = params.get("level") ?? "trace";
  const lines = frozen ?? /** @type {Logs} */ (await read(["logs"], { level })).lines;
  const toggle = () => {
    frozen = frozen ? null : lines;
    dispatchEvent(new Event("acted"));
  };
  /** @type {[string, string][]} */
  const levels = [
    ["trace", "all"],
    ["debug", "debug and up"],
    ["info", "info and up"],
    ["warn", "warnings and errors"],
    ["error", "errors"],
  ];
  return [
    h(
      "div.heading",
      {},
      h("h1", {}, "Logs"),
      h(
        "div.controls",
        {},
        select("Show", levels, level, (chosen) => refine("logs", { level: chosen })),
        h("button", { type: "button", onclick: toggle }, frozen ? "Resume" : "Pause"),
      ),
    ),
    h(
      "section.card",
      {},
      logLines(lines),
      h("p.note", {}, "The latest lines of the node and of ctx.log(), newest first."),
    ),
  ];
}

/** @param {LogLine[]} lines */
export function logLines(lines) {
  return lines.length === 0 ? empty("Nothing has been logged.") : h("ol.log", {}, lines.map(logLine));
}

/** @param {LogLine} line */
function logLine({ number, time, level, pid, name, key, text, stack }) {
  const [first, ...rest] = text.split("\n");
  const label = [name, key].filter(Boolean).join(" · ") || pid?.split(".")[0];
  const target = key === undefined ? { pid, name } : { pid, key, component: name };
  const source = pid ? h("a", { href: href("process", target) }, label) : h("span.faint", {}, "node");
  return h(
    "li",
    { "data-key": String(number) },
    h("time.faint", {}, clock(time)),
    badge(level.toLowerCase(), TONES[level] ?? "idle"),
    source,
    withStack(first, [...rest, ...stack]),
  );
}
