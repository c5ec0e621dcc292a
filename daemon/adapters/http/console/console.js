// The page. Whatever a client has written reaches it only as textContent or a field's value.

import {displayPath, listen, request, screenPath} from "./api.js";
import {drawGlass} from "./glass.js";

/**
 * @typedef {import("./api.js").Display} Display
 * @typedef {import("./api.js").Entry} Entry
 * @typedef {import("./api.js").Frame} Frame
 */

const RECONNECT_MS = 1000;
const CHANGE_MS = 100;
const LOAD_MS = 1000;

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (element instanceof type) {
    return element;
  }
  throw new Error(`the page has no ${selector}`);
}

const send = find(document, "#send", HTMLFormElement);
const login = find(document, "#login", HTMLFormElement);
const target = find(send, "select", HTMLSelectElement);
const editor = find(document, "#editor", HTMLDialogElement);
const source = find(editor, "textarea", HTMLTextAreaElement);
const cards = find(document, "#displays", HTMLElement);

/** @type {Map<string, Frame>} */
const frames = new Map();
/** @type {Set<string>} */
const undrawn = new Set();
let editing = "";
let refreshes = 0;
let refreshed = 0;
let refreshDue = Infinity;
let refreshTimer = 0;

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {string} text
 * @returns {HTMLElement}
 */
function write(parent, selector, text) {
  const element = find(parent, selector, HTMLElement);
  if (element.textContent !== text) {
    element.textContent = text;
  }
  return element;
}

/**
 * Keeps the elements that are still wanted, so that the keyboard's focus stays where it is.
 * @template T
 * @param {HTMLElement} parent
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => HTMLElement} create
 * @param {(element: HTMLElement, item: T) => void} update
 * @returns {void}
 */
function reconcile(parent, items, keyOf, create, update) {
  const keys = new Set(items.map(keyOf));
  const old = new Map([...parent.children].map((child) => [child.getAttribute("data-key"), child]));
  old.forEach((child, key) => keys.has(key || "") || child.remove());
  items.forEach((item, index) => {
    const kept = old.get(keyOf(item));
    const element = kept instanceof HTMLElement ? kept : create(item);
    element.dataset.key = keyOf(item);
    if (parent.children[index] !== element) {
      parent.insertBefore(element, parent.children[index] || null);
    }
    update(element, item);
  });
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function fromTemplate(id) {
  return find(document.importNode(find(document, id, HTMLTemplateElement).content, true), "*", HTMLElement);
}

/**
 * @param {string} done
 * @param {Promise<unknown>} action
 * @returns {Promise<void>}
 */
async function attempt(done, action) {
  const trouble = await action.then(() => "", (error) => String(error.message));
  write(send, "#message", trouble || done).className = trouble ? "trouble" : "";
  await refresh();
}

/**
 * @param {Entry} entry
 * @returns {Promise<void>}
 */
async function edit(entry) {
  editing = screenPath(entry);
  source.value = JSON.stringify(await (await request("GET", editing)).json(), null, 2);
  write(editor, "h2", `${entry.name} on ${entry.target}`);
  write(editor, ".trouble", "");
  editor.showModal();
}

/**
 * @param {Entry} entry
 * @returns {HTMLElement}
 */
function createEntry(entry) {
  const item = fromTemplate("#screen");
  const change = find(item, ".edit", HTMLElement);
  const remove = find(item, ".remove", HTMLElement);
  change.setAttribute("aria-label", `Edit ${entry.name}`);
  change.onclick = () => attempt("", edit(entry));
  remove.setAttribute("aria-label", `Remove ${entry.name}`);
  remove.onclick = () => attempt(`Removed ${entry.name}.`, request("DELETE", screenPath(entry)));
  write(item, ".name", entry.name);
  return item;
}

/**
 * @param {Display} display
 * @returns {HTMLElement}
 */
function createCard(display) {
  const card = fromTemplate("#card");
  const brightness = find(card, ".brightness", HTMLInputElement);
  const power = find(card, ".power", HTMLInputElement);
  /** @type {(settings: object) => Promise<void>} */
  const set = (settings) => attempt("", request("PATCH", displayPath(display.name), JSON.stringify(settings)));
  brightness.onchange = () => set({brightness: brightness.valueAsNumber});
  power.onchange = () => set({power: power.checked});
  card.setAttribute("aria-label", display.name);
  find(card, "canvas", HTMLElement).setAttribute("aria-label", `What ${display.name} shows`);
  write(card, "h2", display.name);
  redraw(display.name);
  return card;
}

/**
 * @param {HTMLElement} card
 * @param {Display} display
 * @returns {void}
 */
function updateCard(card, display) {
  const brightness = find(card, ".brightness", HTMLInputElement);
  const state = !display.online ? "offline" : display.mode === "screens" ? "online" : display.mode;
  card.classList.toggle("wide", display.width > 200);
  write(card, ".model", display.model).title = `port ${display.port}, ${display.baud} baud`;
  write(card, ".state", state).classList.toggle("offline", !display.online);
  const {symptom, summary, detail} = display.assurance;
  write(card, ".assurance", display.online ? summary : "").title = detail;
  write(card, ".trouble", symptom || !display.online ? detail : "");
  write(card, ".load", `${display.load}%`);
  find(card, "meter", HTMLMeterElement).value = display.load;
  find(card, ".power", HTMLInputElement).checked = display.power;
  if (document.activeElement !== brightness) {
    brightness.valueAsNumber = display.brightness;
  }
  reconcile(find(card, ".stack", HTMLElement), display.stack, screenPath, createEntry, (item, entry) => {
    const via = entry.target === display.name ? "" : ` on ${entry.target}`;
    item.className = entry.visible ? "showing" : "";
    write(item, ".owner", `by ${entry.client}${via}, layer ${entry.layer}${entry.visible ? "" : ", hidden"}`);
  });
}

/** @returns {Promise<void>} */
async function refresh() {
  const mine = ++refreshes;
  /** @type {import("./api.js").List | null} */
  const list = await request("GET", "displays?stack=true").then((reply) => reply.json(), () => null);
  // An answer that has been overtaken would put old values back in the controls.
  if (!list || mine < refreshed) {
    return;
  }
  refreshed = mine;
  login.hidden = true;
  send.hidden = false;
  const names = [...list.groups].reverse().concat(list.displays).map((item) => item.name);
  reconcile(target, names, String, (name) => new Option(name), () => {});
  reconcile(cards, list.displays, (display) => display.name, createCard, updateCard);
  write(document, "#link", list.state.last_error || "Live").className = list.state.last_error ? "trouble" : "";
  // No event tells of a line's load, so it is followed until it has fallen to nothing.
  if (list.displays.some((display) => display.load > 0)) {
    refreshWithin(LOAD_MS);
  }
}

/**
 * @param {number} delay
 * @returns {void}
 */
function refreshWithin(delay) {
  if (performance.now() + delay >= refreshDue) {
    return;
  }
  refreshDue = performance.now() + delay;
  clearTimeout(refreshTimer);
  refreshTimer = setTimeout(() => {
    refreshDue = Infinity;
    if (!document.hidden) {
      refresh();
    }
  }, delay);
}

/**
 * @param {string} name
 * @returns {void}
 */
function redraw(name) {
  if (undrawn.has(name)) {
    return;
  }
  undrawn.add(name);
  requestAnimationFrame(() => {
    const canvas = cards.querySelector(`[data-key="${CSS.escape(name)}"] > canvas`);
    const frame = frames.get(name);
    undrawn.delete(name);
    if (canvas instanceof HTMLCanvasElement && frame) {
      drawGlass(canvas, frame);
    }
  });
}

/** @returns {Promise<void>} */
async function follow() {
  let cause = "the daemon has closed the connection";
  await listen(refresh, (event) => {
    if (event.event === "frame") {
      frames.set(event.display, event);
      redraw(event.display);
      refreshWithin(LOAD_MS);
    } else if (["changed", "online", "offline"].includes(event.event)) {
      refreshWithin(CHANGE_MS);
    }
  }).catch((error) => {
    cause = error.message;
  });
  write(document, "#link", `Not connected: ${cause}`).className = "trouble";
  setTimeout(follow, RECONNECT_MS);
}

send.addEventListener("submit", (event) => {
  const text = find(send, "[name=text]", HTMLInputElement).value;
  const notify = event.submitter === find(send, "[name=notify]", HTMLElement);
  const path = displayPath(target.value, notify ? "/notifications" : "/screens/console");
  event.preventDefault();
  attempt(`Sent to ${target.value}.`, request(notify ? "POST" : "PUT", path, JSON.stringify({text})));
});

document.addEventListener("unauthorized", () => {
  if (login.hidden) {
    login.hidden = false;
    send.hidden = true;
    cards.replaceChildren();
    find(login, "input", HTMLInputElement).focus();
  }
});

login.addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", find(login, "input", HTMLInputElement).value.trim());
  login.reset();
  refresh();
});

const picker = find(send, "[name=image]", HTMLInputElement);
picker.onchange = async () => {
  const path = displayPath(target.value, "/screens/console?dither=true&align=center&valign=middle");
  if (picker.files && picker.files.length > 0) {
    await attempt(`Sent to ${target.value}.`, request("PUT", path, picker.files[0], "image/*"));
  }
  picker.value = "";
};

find(editor, "form", HTMLFormElement).onsubmit = (event) => {
  event.preventDefault();
  request("PUT", editing, source.value).then(() => {
    editor.close();
    return refresh();
  }, (error) => write(editor, ".trouble", error.message));
};
find(editor, "[name=cancel]", HTMLElement).onclick = () => editor.close();

document.addEventListener("visibilitychange", () => refreshWithin(0));
follow();
