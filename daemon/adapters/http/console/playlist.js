// A target's playlist, and the buttons that add to it.

import {call} from "./api.js";
import {showCovers} from "./covers.js";
import {button, make, reconcile, write} from "./dom.js";
import {openEditor} from "./editor.js";
import {icon} from "./icons.js";
import {arrange, DWELL, fetchItems, removeScreen} from "./items.js";
import {KINDS, wordsOf} from "./kinds.js";
import {createRow} from "./row.js";
import {hasValues, mayDraw, site} from "./site.js";
import {isInPlay, placesOf, takeTurns} from "./standing.js";
import {displaysOf, titleOf} from "./targets.js";
import {attempt, toast} from "./toast.js";
import {describeEntry} from "./words.js";

/**
 * @typedef {import("./types.js").Item} Item
 * @typedef {import("./types.js").Target} Target
 */

/**
 * What else is seen on these displays, so that nothing on the glass is a mystery.
 * @param {Target} target
 * @param {Item[]} items
 * @returns {string}
 */
function describeOthers(target, items) {
  const {client} = site.caller;
  const own = items.flatMap(({name}) => placesOf(target, name)).map(({entry}) => entry);
  const others = displaysOf(target).flatMap(({stack}) =>
    stack.filter(
      (entry) =>
        isInPlay(entry) &&
        !own.includes(entry) &&
        (own.length === 0
          ? entry.status !== "covered"
          : own.some((mine) => stack.includes(mine) && takeTurns(mine, entry)))
    )
  );
  const names = [
    ...new Set(
      others.map((entry) =>
        entry.client === client ? `the playlist of ${titleOf(entry.target)}` : describeEntry(entry, client)
      )
    ),
  ];
  const listed = names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
  return names.length === 0 ? "" : `${own.length > 0 ? "These take turns with" : "For now it shows"} ${listed}.`;
}

export class Playlist {
  /** @param {Target} target */
  constructor(target) {
    this.target = target;
    /** @type {Item[]} */
    this.items = [];
    /** @type {Item[]} As the daemon last gave them. */
    this.known = [];
    this.fetches = 0;
    this.moves = 0; // that the daemon has yet to hear of
    this.moving = Promise.resolve();
    this.heading = make("h3", {tabindex: -1}, "Playlist");
    this.notices = make("div");
    this.rows = make("ol", {class: "items"});
    this.empty = make("p", {class: "empty", hidden: true});
    this.others = make("p", {class: "hint"});
    this.news = make("p", {class: "unseen", role: "status"});
    this.adders = make(
      "div",
      {class: "adders", role: "group", "aria-label": "Add to the playlist"},
      ...KINDS.filter(({name}) => name !== "value" || hasValues()).map((kind) =>
        button(
          "",
          () => openEditor({target: target.name, screen: {...kind.fresh(), dwell: DWELL}}),
          icon(kind.name),
          kind.title
        )
      )
    );
    this.adding = make("div", {}, make("h4", {class: "label"}, "Add"), this.adders);
    this.element = make(
      "section",
      {class: "playlist"},
      this.heading,
      this.notices,
      this.empty,
      this.rows,
      this.others,
      this.adding,
      this.news
    );
  }

  /**
   * @param {Target} target
   * @returns {Promise<void>}
   */
  async update(target) {
    const mine = ++this.fetches;
    const items = await fetchItems(target.name).catch(() => null);
    if (items && mine === this.fetches && this.moves === 0) {
      this.target = target;
      this.known = items;
      this.items = [...items];
      this.draw();
    }
  }

  /**
   * For what the page shows before the daemon has agreed. With no connection, no news would put it right.
   * @param {() => Promise<unknown>} action
   * @returns {Promise<void>}
   */
  async change(action) {
    if (!(await attempt(action))) {
      this.items = [...this.known];
      this.draw();
    }
  }

  draw() {
    const {target, items} = this;
    const rows = items.map((item, index) => ({item, target, first: index === 0, last: index === items.length - 1}));
    reconcile(
      this.rows,
      rows,
      ({item}) => item.name,
      ({item}) => createRow(target, this.actionsFor(item.name))
    );
    showCovers(this.notices, target, items);
    write(this.others, describeOthers(target, items));
    write(
      this.empty,
      mayDraw()
        ? "Nothing here yet. Add something, and see it before it goes up."
        : "You may look, but not change anything."
    );
    this.empty.hidden = items.length > 0;
    this.adding.hidden = !mayDraw();
  }

  /**
   * @param {string} name
   * @returns {import("./row.js").Actions}
   */
  actionsFor(name) {
    const display = this.target.name;
    const fetchScreen = () => call("screen.get", {display, name});
    return {
      edit: () => attempt(async () => openEditor({target: display, name, screen: await fetchScreen()})),
      copy: () =>
        attempt(async () =>
          openEditor({target: display, screen: {...(await fetchScreen()), enabled: undefined, layer: undefined}})
        ),
      enable: (on) => this.change(() => call("screen.patch", {display, name, screen: {enabled: on ? null : false}})),
      move: (places) => this.move(name, places),
      remove: () => attempt(() => this.remove(name)),
    };
  }

  /**
   * The list changes at once, so that quick presses add up. The daemon is told in the same order.
   * @param {string} name
   * @param {number} places
   */
  move(name, places) {
    const from = this.items.findIndex((item) => item.name === name);
    if (!this.items[from + places]) {
      return;
    }
    this.items.splice(from + places, 0, ...this.items.splice(from, 1));
    const names = this.items.map((item) => item.name);
    this.moves++;
    this.draw();
    write(this.news, `Moved to place ${from + places + 1} of ${names.length}.`);
    this.moving = this.moving.then(() =>
      this.change(() => arrange(this.target.name, names).finally(() => this.moves--))
    );
  }

  /**
   * @param {string} name
   * @returns {Promise<void>}
   */
  async remove(name) {
    const display = this.target.name;
    const names = this.items.map((item) => item.name);
    const words = wordsOf(this.items[names.indexOf(name)].screen);
    const putBack = await removeScreen({display, name});
    const undo = async () => {
      await putBack();
      // Among equals it would now be the newest, and so the last.
      const items = await fetchItems(display);
      if (new Set(items.map(({screen}) => screen.order || 0)).size < items.length) {
        await arrange(display, names);
      }
      this.heading.focus({preventScroll: true});
    };
    (toast(`Removed “${words}”.`, {undo}).querySelector("button") || this.heading).focus();
  }
}
