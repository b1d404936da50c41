// The actions on one process.

/** @import {Full} from "./types.js" */
import { act, button, levelChoice } from "./actions.js";
import { isWritable } from "./api.js";
import { h } from "./dom.js";
import { counted } from "./format.js";
import { card, titleOf } from "./parts.js";

/** @param {Full} found */
export function controls(found) {
  const path = ["processes", found.pid];
  const title = titleOf(found);
  /** @type {(action: string, label: string, done: string) => HTMLElement} */
  const signal = (action, label, done) =>
    button(`${label} subtree`, () =>
      act(path, { action, tree: true }, (count) => `${done} ${counted(count, "process", "processes")}.`),
    );
  const isPaused = found.state === "PAUSED";
  const resume = signal("resume", "Resume", "Resumed");
  const pause = isPaused ? resume : signal("pause", "Pause", "Paused");
  pause.setAttribute("aria-keyshortcuts", "p");
  pause.append(h("kbd", { "aria-hidden": "true" }, "p"));
  return h(
    "div.controls",
    {},
    !isPaused && (found.pausedDescendants ?? 0) > 0 && resume,
    pause,
    button(
      "Exit",
      () => act(path, { action: "exit" }, () => `${title} was told to exit.`),
      `End ${title} after its current message? Only a permanent child is restarted after that.`,
    ),
    button(
      "Kill",
      () => act(path, { action: "kill" }, () => `${title} was killed.`),
      `Kill ${title}? The message that it is handling is lost.`,
    ),
  );
}

/** @param {Full} found */
export function sending(found) {
  const path = ["processes", found.pid];
  /** @param {Event} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.currentTarget);
    const message = String(new FormData(form).get("message"));
    if (await act(path, { action: "send", message }, () => "The message was sent.")) form.reset();
  };
  const disabled = !isWritable();
  return card(
    "Control",
    h(
      "form.controls",
      { onsubmit },
      h("input", {
        name: "message",
        "aria-label": "Message",
        placeholder: "A message, sent as a String",
        required: true,
        disabled,
      }),
      h("button", { disabled }, "Send"),
    ),
    levelChoice(path, found.logLevel, found.children && ", also for its children on this node"),
  );
}
