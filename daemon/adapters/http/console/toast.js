// Short messages about what has just been done, some with a way to undo it.

import {asRefusal} from "./api.js";
import {button, byId, make} from "./dom.js";
import {icon} from "./icons.js";
import {refresh} from "./site.js";
import {sentence} from "./words.js";

const PASSING_MS = 6000;
const MOST = 3;

/**
 * One that can be undone stays until it is closed. One that is `passing` or `bad` gives way to the next.
 * @param {string} text
 * @param {{undo?: () => Promise<unknown>, trouble?: boolean}} [options]
 * @returns {HTMLElement}
 */
export function toast(text, options = {}) {
  const {undo, trouble} = options;
  const shelf = byId("toasts");
  const element = make("div", {class: trouble ? "toast bad" : undo ? "toast" : "toast passing"}, make("p", {}, text));
  const close = button("plain square", () => element.remove(), icon("close"));
  close.setAttribute("aria-label", "Close");
  if (undo) {
    element.append(button("undo", async () => (await attempt(undo)) && element.remove(), "Undo"));
  } else if (!trouble) {
    setTimeout(() => element.remove(), PASSING_MS);
  }
  element.append(close);
  shelf.querySelectorAll(".passing, .bad").forEach((old) => old.remove());
  shelf.append(element);
  [...shelf.children].slice(0, -MOST).forEach((old) => old.remove());
  return element;
}

/**
 * Does something to the signs, says why if it fails, and shows how things then are.
 * @param {() => Promise<unknown>} action
 * @returns {Promise<boolean>}
 */
export async function attempt(action) {
  const done = await action().then(
    () => true,
    (error) => !toast(sentence(asRefusal(error).message), {trouble: true})
  );
  await refresh();
  return done;
}
