/**
 * An auction as the server sends it. Amounts are whole cents.
 * @typedef {object} Auction
 * @property {number} id
 * @property {string} title
 * @property {number} price
 * @property {string | null} leader
 * @property {number} bids
 * @property {boolean} open
 * @property {string} closesAt
 */

const HISTORY_LENGTH = 6;
const euros = new Intl.NumberFormat("en-IE", { style: "currency", currency: "EUR" });

/** @type {Auction[]} */
let lots = [];
/** @type {Auction | undefined} */
let shown;
/** @type {WebSocket | undefined} */
let socket;
let noticeTimer = 0;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (element(id));
/** @param {number} cents */
const money = (cents) => euros.format(cents / 100);

/**
 * Text goes in as text, so a title or a name is never markup.
 * @param {string} tag
 * @param {...(string | Node)} children
 */
function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {string} text */
function notify(text) {
  element("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => element("notice").replaceChildren(), 5000);
}

const chosenId = () => Number(location.hash.slice(1)) || (lots.find((lot) => lot.open) ?? lots[0])?.id;

function drawLots() {
  const focused = document.activeElement?.getAttribute("href");
  const items = lots.map((lot) => {
    const link = make("a", lot.title, make("span", `${money(lot.price)}${lot.open ? "" : " · closed"}`));
    link.setAttribute("href", `#${lot.id}`);
    link.ariaCurrent = lot.id === shown?.id ? "true" : null;
    return make("li", link);
  });
  element("lots").replaceChildren(...items);
  [...element("lots").querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus();
}

function drawState() {
  if (!shown) return;
  const state = !shown.open ? "Closed" : socket?.readyState === WebSocket.OPEN ? "Live" : "Reconnecting";
  const seconds = Math.max(0, Math.ceil((Date.parse(shown.closesAt) - Date.now()) / 1000));
  const left = `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min ${seconds % 60} s`;
  element("state").textContent = state;
  element("state").dataset.state = state;
  element("clock").textContent = shown.open ? `Closes in ${left}` : "";
  control("place").disabled = state !== "Live";
}

/** @param {Auction} auction */
function show(auction) {
  const before = shown;
  // What was loaded at the connection may be newer than an update that was on its way.
  if (before && auction.bids < before.bids) return;
  shown = auction;
  const own = auction.leader === control("bidder").value.trim();
  const who = own ? `You ${auction.open ? "lead" : "won"}` : `${auction.leader} ${auction.open ? "leads" : "won"}`;
  const count = `${auction.bids} ${auction.bids === 1 ? "bid" : "bids"}`;
  element("lot").hidden = false;
  element("title").textContent = auction.title;
  element("price").textContent = money(auction.price);
  element("leader").textContent = auction.leader === null ? "No bids" : `${who} after ${count}`;
  element("leader").dataset.own = String(own);
  if (before && auction.bids > before.bids) {
    element("history").prepend(make("li", make("span", auction.leader ?? ""), make("span", money(auction.price))));
    element("history").children[HISTORY_LENGTH]?.remove();
  }
  if (!before || Math.round(control("amount").valueAsNumber * 100) <= auction.price) {
    control("amount").value = ((auction.price + 500) / 100).toFixed(2);
  }
  lots = lots.map((lot) => (lot.id === auction.id ? auction : lot));
  drawLots();
  drawState();
}

function connect() {
  const id = chosenId();
  socket?.close();
  if (id === undefined) return;
  const own = new WebSocket(new URL(`ws/auctions/${id}`, location.href.replace(/^http/, "ws")));
  socket = own;
  own.onmessage = (event) => {
    /** @type {Auction | { error: string }} */
    const message = JSON.parse(event.data);
    if (own !== socket) return;
    if ("error" in message) notify(message.error.replace(/(\d+) cents/, (_, cents) => money(Number(cents))));
    else show(message);
  };
  own.onclose = () => {
    if (own !== socket) return;
    drawState();
    if (!shown) notify("That auction cannot be reached.");
    setTimeout(() => own === socket && connect(), 2000);
  };
}

async function loadLots() {
  try {
    const response = await fetch("api/auctions");
    if (!response.ok) throw new Error(response.statusText);
    lots = await response.json();
    drawLots();
    if (!socket) connect();
  } catch {
    notify("The auction house cannot be reached.");
  }
}

element("bid").addEventListener("submit", (event) => {
  event.preventDefault();
  const amount = Math.round(control("amount").valueAsNumber * 100);
  socket?.send(JSON.stringify({ bidder: control("bidder").value.trim(), amount }));
});

element("crash").addEventListener("click", async () => {
  const response = await fetch(`api/auctions/${shown?.id}/crash`, { method: "POST" }).catch(() => undefined);
  notify(response?.ok ? "The auction's actor was killed, and a new one has taken over." : "That did not work.");
});

addEventListener("hashchange", () => {
  shown = undefined;
  element("lot").hidden = true;
  element("history").replaceChildren();
  connect();
});

setInterval(drawState, 1000);
setInterval(loadLots, 10000);
loadLots();
