/** @import {DeadLetter, Job, Topic, View} from "./types.js" */
import { act, button, readOnlyNote } from "./actions.js";
import { read } from "./api.js";
import { h } from "./dom.js";
import { clock, duration, whole, words } from "./format.js";
import { addressLink, badge, card, cutNote, failureText, processLink, refine, searchBox, table } from "./parts.js";

/** @type {View} */
export async function topics(params) {
  const name = params.get("name");
  /** @type {{total: number, topics: Topic[]}} */
  const listing = await read(["topics"], { name });
  const rows = table(
    listing.topics,
    [
      { title: "Topic", cell: (row) => h("b", {}, row.name) },
      { title: "Owner", style: "minor", cell: (row) => processLink(row.owner) },
      { title: "Subscribers", style: "number", cell: (row) => whole(row.subscribers) },
      { title: "Published", style: "number", cell: (row) => whole(row.published) },
      { title: "Buffered", style: "number minor", cell: (row) => whole(row.buffered) },
    ],
    name ? "No topic matches." : "No topic is registered.",
    (row) => row.name,
  );
  return [
    h(
      "div.heading",
      {},
      h("h1", {}, "Topics"),
      h(
        "div.controls",
        {},
        searchBox("Name", name, (part) => refine("topics", { name: part })),
      ),
    ),
    h("section.card", {}, rows, cutNote(listing.topics.length, listing.total)),
  ];
}

/** @param {Job} job */
function jobControls({ name, enabled }) {
  /** @type {(action: string, done: string) => () => unknown} */
  const take = (action, done) => () => act(["cron", "-"], { action, name }, () => `${name} ${done}.`);
  return h(
    "div.controls",
    {},
    button("Run now", take("run", "has begun")),
    enabled ? button("Disable", take("disable", "is disabled")) : button("Enable", take("enable", "is enabled")),
  );
}

/** @type {View} */
export async function cron(_params, node) {
  /** @type {{total: number, jobs: Job[], coming: {job: string, time: string}[]}} */
  const { total, jobs, coming } = await read(["cron"]);
  /** @param {Job} job */
  const state = (job) =>
    job.running > 0 ? badge("running") : job.enabled ? badge("enabled", "idle") : badge("disabled", "paused");
  const jobTable = table(
    jobs,
    [
      { title: "Job", cell: (row) => [h("b", {}, row.name), h("div.bad", {}, failureText(row.lastFailure))] },
      {
        title: "Schedule",
        style: "minor",
        cell: (row) => [h("code", {}, row.schedule), h("span.faint", {}, ` ${row.zone}`)],
      },
      { title: "State", cell: state },
      { title: "Last run", style: "minor", cell: (row) => clock(row.lastRun) },
      { title: "Next run", style: "minor", cell: (row) => clock(row.nextRun) },
      { title: "Actions", cell: jobControls },
    ],
    "There is no job.",
    (row) => row.name,
  );
  const runs = table(
    coming,
    [
      { title: "At", cell: (row) => clock(row.time) },
      { title: "In", cell: (row) => duration(Math.max(0, Date.parse(row.time) - Date.parse(node.time))) },
      { title: "Job", cell: (row) => row.job },
    ],
    "No run is due.",
  );
  return [
    h("div.heading", {}, h("h1", {}, "Cron")),
    card("Jobs", jobTable, cutNote(jobs.length, total), readOnlyNote()),
    card("Coming runs", runs),
  ];
}

/** @type {View} */
export async function deadLetters() {
  /** @type {{counts: Record<string, number>, latest: DeadLetter[]}} */
  const { counts, latest } = await read(["dead-letters"]);
  const tallies = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([reason, count]) => badge(`${words(reason)} ${whole(count)}`, "waiting"));
  const rows = table(
    latest,
    [
      { title: "At", style: "minor", cell: (row) => h("time.faint", {}, clock(row.time)) },
      { title: "Reason", cell: (row) => words(row.reason) },
      { title: "Message", style: "wrapped", cell: (row) => h("code", {}, row.type) },
      { title: "To", style: "wrapped", cell: (row) => addressLink(row.target) },
      {
        title: "From",
        style: "minor",
        cell: (row) => (row.sender ? addressLink(row.sender) : h("span.faint", {}, "outside")),
      },
    ],
    "Every message has been handled.",
  );
  return [h("div.heading", {}, h("h1", {}, "Dead letters"), h("p.legend", {}, tallies)), h("section.card", {}, rows)];
}
