import { control, element, make, money, RETRY_MILLIS, request } from "./common.js";
import { updateListed } from "./list.js";

/** @import { Auction } from "./common.js" */

const HISTORY_LENGTH = 6;
const RAISE_CENTS = 500;

/** @type {Auction | undefined} */
export let shown;
/** @type {WebSocket | undefined} */
let socket;
/** Counts the calls of follow(), so that an earlier call can tell that it has been replaced. */
let following = 0;

export function drawState() {
  if (!shown) return;
  const state = !shown.open ? "Closed" : socket?.readyState === WebSocket.OPEN ? "Live" : "Reconnecting";
  const seconds = Math.max(0, Math.ceil((Date.parse(shown.closesAt) - Date.now()) / 1000));
  const left = `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min ${seconds % 60} s`;
  element("state").textContent = state;
  element("state").dataset.state = state;
  element("clock").textContent = shown.open ? `Closes in ${left}` : "";
  control("place").disabled = state !== "Live" || element("outcome").dataset.pending === "true";
}

/**
 * Proposes the next bid, unless the user has typed an amount or may be about to.
 * @param {Auction} auction
 */
export function suggestAmount(auction) {
  const amount = control("amount");
  if (amount.dataset.typed !== "true" && document.activeElement !== amount) {
    amount.value = ((auction.price + RAISE_CENTS) / 100).toFixed(2);
  }
}

/** @param {Auction} auction */
function show(auction) {
  if (!shown || auction.closesAt !== shown.closesAt) {
    element("history").replaceChildren();
  } else if (auction.bids > shown.bids) {
    element("history").prepend(make("li", make("span", auction.leader ?? ""), make("span", money(auction.price))));
    element("history").children[HISTORY_LENGTH]?.remove();
  }
  const own = auction.leader === control("bidder").value.trim();
  const who = own ? `You ${auction.open ? "lead" : "won"}` : `${auction.leader} ${auction.open ? "leads" : "won"}`;
  const count = `${auction.bids} ${auction.bids === 1 ? "bid" : "bids"}`;
  element("title").textContent = auction.title;
  element("price").textContent = money(auction.price);
  element("leader").textContent = auction.leader === null ? "No bids" : `${who} after ${count}`;
  element("leader").dataset.own = String(own);
  element("missing").hidden = true;
  element("lot").hidden = false;
  if (!shown) element("lot").scrollIntoView({ block: "nearest" });
  shown = auction;
  suggestAmount(auction);
  updateListed(auction);
  drawState();
}

/** @param {string} why */
function showNothing(why) {
  shown = undefined;
  element("lot").hidden = true;
  element("missing").textContent = why;
  element("missing").hidden = why === "";
}

/**
 * A browser does not say why a WebSocket has failed, so a request first finds out whether the auction exists.
 * @param {string} id
 * @param {number} call
 */
async function connect(id, call) {
  const answer = /^[1-9]\d*$/.test(id) ? await request(`/${id}`) : { status: 404 };
  if (call !== following) return;
  const again = () => setTimeout(() => call === following && connect(id, call), RETRY_MILLIS);
  if (answer?.status === 404) {
    showNothing("There is no such auction.");
    again();
  } else if (!answer) {
    if (!shown) showNothing("The auction house cannot be reached. Trying again…");
    again();
  } else {
    socket = new WebSocket(new URL(`ws/auctions/${id}`, location.href.replace(/^http/, "ws")));
    socket.onmessage = (event) => call === following && show(JSON.parse(event.data));
    socket.onclose = () => {
      drawState();
      again();
    };
  }
}

/**
 * Connects again if the server has a later state than the socket has brought, because a socket can die unnoticed.
 * @param {Auction} auction
 */
export function checkSocket(auction) {
  const call = following;
  setTimeout(() => {
    if (call === following && auction.id === shown?.id && auction.bids > shown.bids) {
      socket?.close();
      connect(String(auction.id), ++following);
    }
  }, RETRY_MILLIS);
}

/**
 * Shows this auction from now on, whatever happens to the connection.
 * @param {string} id
 */
export function follow(id) {
  socket?.close();
  showNothing("");
  control("amount").dataset.typed = "false";
  connect(id, ++following);
}
