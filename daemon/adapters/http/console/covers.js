// A notice for each screen that covers a playlist, with what this client can do about it.

import {call} from "./api.js";
import {button, make, reconcile} from "./dom.js";
import {DWELL, isInMyPlaylist, keyOf, NOTIFICATION_LAYER} from "./items.js";
import {isAdmin, mayDraw, site} from "./site.js";
import {coversOf} from "./standing.js";
import {attempt, toast} from "./toast.js";
import {capital, describeEntry, FILES} from "./words.js";

/**
 * @typedef {import("./standing.js").Cover} Cover
 * @typedef {import("./types.js").Entry} Entry
 * @typedef {{entry: Entry, changes: object, undo: object}} Edit
 */

/** @type {(entry: Entry) => string} */
const idOf = (entry) => JSON.stringify(keyOf(entry));

/**
 * The items that have to rise with this one, or it would cover them in its turn.
 * @param {Entry} item
 * @param {number} layer
 * @returns {Entry[]}
 */
function companionsOf(item, layer) {
  const found = new Map([[idOf(item), item]]);
  const playlists = (site.list ? site.list.displays : []).map(({stack}) =>
    stack.filter((entry) => isInMyPlaylist(entry) && entry.layer >= item.layer && entry.layer < layer)
  );
  for (const id of found.keys()) {
    playlists
      .filter((entries) => entries.some((entry) => idOf(entry) === id))
      .flat()
      .forEach((entry) => found.set(idOf(entry), entry));
  }
  return [...found.values()];
}

/**
 * @param {string} label
 * @param {string} done
 * @param {() => Edit[]} plan
 * @returns {HTMLElement}
 */
function remedy(label, done, plan) {
  /** @type {(edits: Edit[], side: "changes" | "undo") => Promise<void>} */
  const apply = async (edits, side) => {
    for (const edit of edits) {
      await call("screen.patch", {...keyOf(edit.entry), screen: edit[side]});
    }
  };
  return button(
    "",
    () =>
      attempt(async () => {
        const edits = plan();
        await apply(edits, "changes");
        toast(done, {undo: () => apply(edits, "undo")});
      }),
    label
  );
}

/**
 * @param {Cover} cover
 * @returns {HTMLElement[]}
 */
function remediesFor({entry, under}) {
  const mine = entry.client === site.caller.client;
  const layer = entry.layer + 1;
  const remedies = [];
  if (mine && entry.order === undefined && under.order !== undefined) {
    remedies.push(
      remedy("Let it take turns", "It now takes turns with the others.", () => [
        {entry, changes: {dwell: DWELL, layer: under.layer}, undo: {dwell: null, layer: entry.layer}},
      ])
    );
  }
  // Alarms have to stay on top.
  if (!mine && layer <= site.caller.max_layer && layer < NOTIFICATION_LAYER) {
    remedies.push(
      remedy("Put my playlist in front", "Your playlist is now in front.", () =>
        companionsOf(under, layer).map((each) => ({entry: each, changes: {layer}, undo: {layer: each.layer}}))
      )
    );
  }
  if (mine || (isAdmin() && entry.client !== FILES)) {
    remedies.push(
      remedy("Switch that one off", "It is switched off.", () => [
        {entry, changes: {enabled: false}, undo: {enabled: null}},
      ])
    );
  }
  return mayDraw() ? remedies : [];
}

/**
 * @param {Cover} cover
 * @returns {import("./types.js").View<Cover>}
 */
function notice(cover) {
  const remedies = remediesFor(cover);
  const what = capital(describeEntry(cover.entry, site.caller.client));
  const advice = remedies.length > 0 ? "" : " Only its sender or an administrator can take it down.";
  const element = make(
    "div",
    {class: "notice"},
    make("p", {}, `${what} is in front of ${cover.wholly ? "" : "part of "}this playlist.${advice}`),
    make("div", {class: "buttons"}, ...remedies)
  );
  return {element, update() {}};
}

/**
 * @param {HTMLElement} parent
 * @param {import("./types.js").Target} target
 * @param {import("./types.js").Item[]} items
 */
export function showCovers(parent, target, items) {
  const covers = new Map(items.flatMap(({name}) => coversOf(target, name)).map((cover) => [idOf(cover.entry), cover]));
  reconcile(
    parent,
    [...covers.values()],
    ({entry, under, wholly}) => [idOf(entry), entry.layer, idOf(under), under.layer, wholly].join(),
    notice
  );
}
