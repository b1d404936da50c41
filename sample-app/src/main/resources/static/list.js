import { element, make, money } from "./common.js";

/** @import { Auction } from "./common.js" */

/** @type {Map<number, Auction>} */
let auctions = new Map();
/** @type {Map<number, HTMLElement>} */
const items = new Map();

/** Returns the open auctions, oldest first, and then the closed auctions, newest first. */
export const listed = () =>
  [...auctions.values()].sort((a, b) => Number(b.open) - Number(a.open) || (a.open ? a.id - b.id : b.id - a.id));

/** @param {Auction} auction */
function itemOf(auction) {
  const item = items.get(auction.id) ?? make("li", make("a", make("span"), make("span")));
  items.set(auction.id, item);
  const link = item.children[0];
  link.setAttribute("href", `#${auction.id}`);
  link.ariaCurrent = location.hash === `#${auction.id}` ? "true" : null;
  [auction.title, `${money(auction.price)}${auction.open ? "" : " · closed"}`].forEach((text, index) => {
    if (link.children[index].textContent !== text) link.children[index].textContent = text;
  });
  return item;
}

/** The items are kept and changed in place, so that the list keeps its scroll position and the focus. */
export function drawList() {
  for (const [id, item] of items) {
    if (!auctions.has(id)) {
      item.remove();
      items.delete(id);
    }
  }
  const list = element("lots");
  const wanted = listed().map(itemOf);
  // An auction that has closed moves down. Taking it out first leaves all other items where they are.
  for (const [id, item] of items) {
    const open = String(auctions.get(id)?.open);
    if (item.dataset.open !== open) item.remove();
    item.dataset.open = open;
  }
  wanted.forEach((item, index) => {
    if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
  });
}

/** @param {Auction[]} all */
export function replaceListed(all) {
  auctions = new Map(all.map((auction) => [auction.id, auction]));
  drawList();
}

/** @param {Auction} auction */
export function updateListed(auction) {
  auctions.set(auction.id, auction);
  drawList();
}
