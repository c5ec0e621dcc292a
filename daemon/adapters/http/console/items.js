// A playlist is this client's screens on one target. These are the things that can be done to it.

import {asRefusal, call} from "./api.js";
import {site} from "./site.js";
import {displaysOf} from "./targets.js";

/**
 * @typedef {import("./types.js").Entry} Entry
 * @typedef {import("./types.js").Item} Item
 * @typedef {import("./types.js").Screen} Screen
 * @typedef {import("./types.js").Target} Target
 */

export const DWELL = 8;
export const NOTIFICATION_LAYER = 900;

/**
 * In the order of their turns.
 * @param {string} display
 * @returns {Promise<Item[]>}
 */
export async function fetchItems(display) {
  /** @type {Item[]} */
  const items = (await call("screen.list", {display})).screens;
  return items.sort((a, b) => (a.screen.order || 0) - (b.screen.order || 0));
}

/**
 * @param {Entry} entry
 * @returns {boolean}
 */
export const isInMyPlaylist = ({client, order, layer}) =>
  client === site.caller.client && order !== undefined && layer < NOTIFICATION_LAYER;

/**
 * Puts it last, on the layer where this client's items take turns.
 * @param {Target} target
 * @param {string} name
 * @param {Screen} screen
 * @returns {Promise<void>}
 */
export async function addItem(target, name, screen) {
  const mine = displaysOf(target)
    .flatMap(({stack}) => stack)
    .filter(isInMyPlaylist);
  const layer = Math.max(0, ...mine.map((entry) => entry.layer));
  const order = Math.max(0, ...mine.map((entry) => entry.order || 0)) + 1;
  await call("screen.put", {display: target.name, name, screen: {...(layer ? {layer} : {}), ...screen, order}});
}

/**
 * A merge patch.
 * @param {Screen} before
 * @param {Screen} after
 * @returns {Screen}
 */
function changesBetween(before, after) {
  const changed = Object.keys({...before, ...after}).filter(
    (key) => JSON.stringify(before[key]) !== JSON.stringify(after[key])
  );
  return Object.fromEntries(
    changed.map((key) => [
      key,
      after[key] === undefined
        ? null
        : key === "when" && before.when
          ? changesBetween(before.when, after.when)
          : after[key],
    ])
  );
}

/**
 * Sends only what differs, so that what others have changed meanwhile stays.
 * @param {string} display
 * @param {string} name
 * @param {Screen} before
 * @param {Screen} after
 * @returns {Promise<void>}
 */
export async function changeItem(display, name, before, after) {
  await call("screen.patch", {display, name, screen: changesBetween(before, after)}).catch((error) =>
    asRefusal(error).code === "unknown_screen"
      ? call("screen.put", {display, name, screen: after})
      : Promise.reject(error)
  );
}

/**
 * @param {string} display
 * @param {string[]} names
 * @returns {Promise<void>}
 */
export async function arrange(display, names) {
  const items = await fetchItems(display);
  const orders = items.map(({screen}) => screen.order || 0);
  // Distinct numbers are only swapped, which keeps the places of a group's items between them.
  const distinct = new Set(orders).size === orders.length;
  const wanted = [...items].sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  for (const [index, {name, screen}] of wanted.entries()) {
    const order = distinct ? orders[index] : index + 1;
    if (order !== (screen.order || 0)) {
      await call("screen.patch", {display, name, screen: {order}});
    }
  }
}

/**
 * Returns the way to undo it.
 * @param {{display: string, name: string, client?: string}} key
 * @returns {Promise<() => Promise<unknown>>}
 */
export async function removeScreen(key) {
  const screen = await call("screen.get", key);
  await call("screen.delete", key);
  return () => call("screen.put", {...key, screen});
}

/**
 * @param {Entry} entry
 * @returns {{display: string, name: string, client: string}}
 */
export const keyOf = ({target, name, client}) => ({display: target, name, client});
