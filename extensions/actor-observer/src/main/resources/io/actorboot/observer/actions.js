import { isWritable, whyReadOnly, write } from "./api.js";
import { h } from "./dom.js";
import { select } from "./parts.js";

const LEVELS = ["default", "trace", "debug", "info", "warn", "error", "off"];
const NOTICE_MILLIS = 6_000;

let fading = 0;

/** @param {string} text */
export function notify(text) {
  const notice = /** @type {HTMLElement} */ (document.getElementById("notice"));
  notice.textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => notice.replaceChildren(), NOTICE_MILLIS);
}

/**
 * Takes an action and says how it went. Returns whether it was taken.
 *
 * @param {string[]} path
 * @param {Record<string, string | boolean>} body
 * @param {(affected: number) => string} done
 */
export async function act(path, body, done) {
  const refusal = whyReadOnly();
  if (refusal) {
    notify(refusal);
    return false;
  }
  try {
    notify(done((await write(path, body)).affected));
    dispatchEvent(new Event("acted"));
    return true;
  } catch (failure) {
    notify(failure instanceof Error ? failure.message : String(failure));
    return false;
  }
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {string} [question] asked first, for what cannot be undone
 */
export function button(label, action, question) {
  // The first click of a double click may already have turned "Pause" into "Resume".
  /** @param {Event} event */
  const onclick = (event) => /** @type {UIEvent} */ (event).detail < 2 && (!question || confirm(question)) && action();
  return h(question ? "button.danger" : "button", { type: "button", disabled: !isWritable(), onclick }, label);
}

export const readOnlyNote = () => !isWritable() && h("p.note", {}, whyReadOnly());

/**
 * @param {string[]} path
 * @param {string | undefined} level
 * @param {string} [scope] who else gets the level
 */
export function levelChoice(path, level, scope = "") {
  // With a button, because each arrow key would otherwise set a level.
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const chosen = /** @type {HTMLFormElement} */ (event.currentTarget).querySelector("select")?.value ?? "";
    act(path, { action: "log-level", level: chosen }, () => `The log level is ${chosen}${scope}.`);
  };
  const disabled = !isWritable();
  return h(
    "form.controls",
    { onsubmit },
    select(
      "Log level",
      LEVELS.map((each) => [each, each]),
      level?.toLowerCase() ?? "default",
      () => {},
      disabled,
    ),
    h("button", { disabled }, "Set"),
  );
}
