import { checkSocket, drawState, follow, shown } from "./auction.js";
import { placeBid } from "./bid.js";
import { control, element, notify, readCents, request } from "./common.js";
import { drawList, listed, replaceListed } from "./list.js";

const REFRESH_MILLIS = 10000;

function followHash() {
  if (location.hash) follow(location.hash.slice(1));
  drawList();
}

async function loadList() {
  const answer = await request("");
  if (!answer) return notify("The auction house cannot be reached.");
  replaceListed(answer.json);
  const current = listed().find((auction) => auction.id === shown?.id);
  if (current) checkSocket(current);
  // The choice goes into the address, so that the window stays on its auction when the list changes.
  if (!location.hash && listed().length > 0) location.replace(`#${listed()[0].id}`);
}

async function createAuction() {
  const startingPrice = readCents(control("new-price"));
  if (startingPrice === undefined) return;
  const durationSeconds = Number(control("new-duration").value);
  control("create").disabled = true;
  const answer = await request("", { title: control("new-title").value.trim(), startingPrice, durationSeconds });
  control("create").disabled = false;
  if (answer?.status !== 201) {
    return notify(answer?.json.detail ?? "There was no answer. Look in the list before you try again.");
  }
  control("new-title").value = "";
  element("sell").removeAttribute("open");
  location.hash = `#${answer.json.id}`;
}

/**
 * @param {string} id
 * @param {() => void} action
 */
function onSubmit(id, action) {
  element(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

onSubmit("bid", placeBid);
onSubmit("new", createAuction);
control("amount").addEventListener("input", () => {
  control("amount").dataset.typed = "true";
});

// The answer to a bid can come between the two clicks of a double click, so a disabled button is not enough.
element("place").addEventListener("click", (event) => {
  if (event.detail > 1) event.preventDefault();
});

element("crash").addEventListener("click", async () => {
  const answer = await request(`/${shown?.id}/crash`, {});
  notify(
    answer?.status === 202 ? "The auction's actor was killed, and a new one has taken over." : "That did not work.",
  );
});

addEventListener("hashchange", followHash);
setInterval(drawState, 1000);
setInterval(loadList, REFRESH_MILLIS);
followHash();
loadList();
