/** @import {Child} from "./types.js" */

/** @type {WeakMap<Node, (element: HTMLElement) => void>} */
const painters = new WeakMap();

const HANDLERS = /** @type {const} */ (["onclick", "oninput", "onchange", "onsubmit"]);

/**
 * Makes an element. A string among the children is always text.
 *
 * @param {string} selector a tag, with any classes after dots
 * @param {Record<string, string | boolean | undefined | ((event: Event) => unknown)>} attributes
 * @param {...(Child | Child[])} children
 */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      Reflect.set(element, name, value);
    } else if (value !== false && value !== undefined) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  element.append(...children.flat().filter((child) => typeof child === "string" || child instanceof Node));
  return element;
}

/**
 * Makes an element whose content is drawn by a function once it is in the page.
 *
 * @param {string} key
 * @param {(element: HTMLElement) => void} paint
 */
export function canvas(key, paint) {
  const element = h("div.canvas", { "data-key": key });
  painters.set(element, paint);
  return element;
}

/**
 * Changes only what differs, so that focus, selections, typed text and open details outlast a refresh.
 *
 * @param {Element} shown
 * @param {Element} wanted whose children are used up
 */
export function update(shown, wanted) {
  const byKey = new Map([...shown.children].map((child) => [keyOf(child), child]));
  const children = [...wanted.childNodes];
  const keys = new Set(children.map(keyOf));
  for (const [key, child] of byKey) {
    if (key !== undefined && !keys.has(key)) child.remove();
  }
  children.forEach((child, index) => {
    const here = shown.childNodes[index] ?? null;
    const key = keyOf(child);
    const old = key === undefined ? here : byKey.get(key);
    if (key !== undefined) byKey.delete(key);
    if (!old || old.nodeName !== child.nodeName || keyOf(old) !== key) {
      shown.insertBefore(child, here);
      if (child instanceof HTMLElement) paintAll(child);
      return;
    }
    if (old !== here) shown.insertBefore(old, here);
    if (old instanceof HTMLElement && child instanceof HTMLElement) {
      updateElement(old, child);
    } else if (old.nodeValue !== child.nodeValue) {
      old.nodeValue = child.nodeValue;
    }
  });
  while (shown.childNodes.length > children.length) shown.lastChild?.remove();
}

/** @param {Node} node */
function keyOf(node) {
  return node instanceof HTMLElement ? node.dataset.key : undefined;
}

/** @param {HTMLElement} element */
function paintAll(element) {
  for (const each of [element, ...element.querySelectorAll("div")]) painters.get(each)?.(each);
}

/**
 * @param {HTMLElement} old
 * @param {HTMLElement} wanted
 */
function updateElement(old, wanted) {
  const value = wanted.dataset.value;
  const hasNewValue = value !== old.dataset.value;
  for (const name of new Set([...old.getAttributeNames(), ...wanted.getAttributeNames()])) {
    const value = wanted.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  for (const name of HANDLERS) Reflect.set(old, name, wanted[name]);
  const paint = painters.get(wanted);

  if (paint) paint(old);
  else update(old, wanted);
  if (hasNewValue && old !== document.activeElement) Reflect.set(old, "value", value);
}
