import { checkSocket, drawState, shown, suggestAmount } from "./auction.js";
import { control, element, money, RETRY_MILLIS, readCents, request } from "./common.js";

/** @import { Auction } from "./common.js" */

/**
 * @param {string} text
 * @param {boolean} pending
 */
function report(text, pending) {
  element("outcome").textContent = text;
  element("outcome").dataset.pending = String(pending);
  drawState();
}

/**
 * Repeats the request until it has an answer. All attempts have one idempotency key, so the bid counts once.
 * Returns whether the bid was accepted.
 * @param {Auction} auction
 * @param {{ bidder: string, amount: number }} bid
 */
async function send(auction, bid) {
  const headers = { "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
  const yours = `Your bid of ${money(bid.amount)} on “${auction.title}”`;
  report(`${yours} is pending.`, true);
  let answer = await request(`/${auction.id}/bids`, bid, headers);
  while (!answer) {
    report(`${yours} is pending. There is no answer yet, so it is sent again.`, true);
    await new Promise((done) => setTimeout(done, RETRY_MILLIS));
    const now = await request(`/${auction.id}`);
    // A server that keeps its data in memory may have restarted, and given the id to another auction.
    if (now && now.json.closesAt !== auction.closesAt) {
      report(`${yours} is void: that auction is gone.`, false);
      return false;
    }
    answer = now && (await request(`/${auction.id}/bids`, bid, headers));
  }
  const reason = String(answer.json.detail).replace(/(\d+) cents/, (_, cents) => money(Number(cents)));
  report(answer.status === 200 ? `${yours} was accepted.` : `${yours} was refused. ${reason}`, false);
  if (answer.status === 200) checkSocket(answer.json);
  return answer.status === 200;
}

export async function placeBid() {
  const input = control("amount");
  const text = input.value;
  const amount = readCents(input);
  if (!shown || amount === undefined || control("place").disabled) return;
  const isAccepted = await send(shown, { bidder: control("bidder").value.trim(), amount });
  if (isAccepted && shown && input.value === text) {
    input.dataset.typed = "false";
    suggestAmount(shown);
  }
}
