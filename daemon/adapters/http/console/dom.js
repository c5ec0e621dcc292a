// Building the page. A string only ever becomes a text node or an attribute's value, never markup.

/** @type {WeakMap<Element, (subject: any) => void>} */
const updaters = new WeakMap();
let ids = 0;

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} [attributes]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  element.append(...children);
  return element;
}

/**
 * @param {string} kind its classes
 * @param {() => unknown} action
 * @param {...(Node | string)} children
 * @returns {HTMLButtonElement}
 */
export function button(kind, action, ...children) {
  const element = make("button", {type: "button", class: kind}, ...children);
  element.onclick = action;
  return element;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) {
    throw new Error(`the page has no #${id}`);
  }
  return element;
}

/** @returns {string} */
export function newId() {
  return `id-${++ids}`;
}

/**
 * Leaves the same text alone, so that a screen reader does not say it again.
 * @param {Element} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/**
 * Gives `parent` a child for each subject. It keeps those that it has, and the keyboard's focus.
 * @template T
 * @param {HTMLElement} parent
 * @param {T[]} subjects
 * @param {(subject: T) => string} keyOf
 * @param {(subject: T) => import("./types.js").View<T>} create
 */
export function reconcile(parent, subjects, keyOf, create) {
  const focused = document.activeElement;
  const keys = new Set(subjects.map(keyOf));
  const old = new Map([...parent.children].map((child) => [child.getAttribute("data-key"), child]));
  old.forEach((child, key) => keys.has(key || "") || child.remove());
  subjects.forEach((subject, index) => {
    let element = old.get(keyOf(subject));
    if (!element) {
      const view = create(subject);
      element = view.element;
      element.setAttribute("data-key", keyOf(subject));
      updaters.set(element, view.update);
    }
    if (parent.children[index] !== element) {
      parent.insertBefore(element, parent.children[index] || null);
    }
    (updaters.get(element) || String)(subject);
  });
  if (focused instanceof HTMLElement && focused !== document.activeElement && parent.contains(focused)) {
    focused.focus();
  }
}
