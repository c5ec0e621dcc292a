// Screens that are not on a sign, as the daemon draws them.

import {asRefusal, call} from "./api.js";
import {make} from "./dom.js";
import {Glass} from "./glass.js";

/**
 * @typedef {import("./types.js").Picture} Picture
 * @typedef {import("./types.js").Screen} Screen
 * @typedef {import("./types.js").Target} Target
 * @typedef {Picture & {later: {at: number, data: string}[], next: number | null}} Film
 * @typedef {{names: string[], model: string, top: number, width: number, height: number}} Slice
 */

const FILM_SECONDS = 2;
const LEAD_SECONDS = 0.3; // the next film is asked for this long before it is needed
const THUMBNAIL_MS = 10000;
const ENDLESS_SECONDS = 3600;

/**
 * A group's frame has its members one under another. One of each kind is enough to look at.
 * @param {Target} target
 * @returns {Slice[]}
 */
function slicesOf(target) {
  if (target.whole) {
    return [{names: [target.name], model: "", top: 0, width: target.width, height: target.height}];
  }
  /** @type {Slice[]} */
  const slices = [];
  let top = 0;
  for (const {
    display: {name, model, width, height},
  } of target.members) {
    const twin = slices.find((slice) => slice.model === model && slice.width === width && slice.height === height);
    if (twin) {
      twin.names.push(name);
    } else {
      slices.push({names: [name], model, top, width, height});
    }
    top += height;
  }
  return slices;
}

/**
 * @param {Glass} glass
 * @param {Slice} slice
 * @param {string} data
 */
function showSlice(glass, {top, width, height}, data) {
  const rows = data
    .split("\n")
    .slice(top, top + height)
    .map((row) => row.slice(0, width));
  glass.show([{picture: {width, height, data: rows.join("")}, x: 0, y: 0, glow: 1}]);
}

/**
 * A still picture. An update fetches it again only if the screen has changed, or may look different by now.
 * @param {Target} target
 * @returns {import("./types.js").View<Screen>}
 */
export function thumbnail(target) {
  const slice = slicesOf(target).reduce((a, b) => (b.height > a.height ? b : a));
  const glass = new Glass(slice.width, slice.height, "Thumbnail");
  let shown = "";
  return {
    element: glass.element,
    update(screen) {
      const still = {...screen, transition: undefined, order: undefined, enabled: undefined, layer: undefined};
      const wanted = JSON.stringify([still, screen.image || screen.text ? 0 : Math.floor(Date.now() / THUMBNAIL_MS)]);
      if (wanted !== shown) {
        shown = wanted;
        call("display.preview", {display: target.name, screen: still}).then(
          (picture) => wanted === shown && showSlice(glass, slice, picture.data),
          () => (shown = "")
        );
      }
    },
  };
}

/** A moving picture, for each kind of display in the target. */
export class Preview {
  /** @param {Target} target */
  constructor(target) {
    this.target = target.name;
    this.panes = slicesOf(target).map((slice) => ({
      slice,
      glass: new Glass(slice.width, slice.height, `Preview on ${slice.names.join(", ")}`),
    }));
    this.element = make(
      "div",
      {class: "panes"},
      ...this.panes.map(({slice, glass}) =>
        make(
          "figure",
          {},
          glass.element,
          make("figcaption", {}, `${slice.names.join(", ")} · ${slice.width} × ${slice.height} dots`)
        )
      )
    );
    this.showing = 0; // counts calls of stop(), so that what is left of an old film is dropped
  }

  stop() {
    this.showing++;
  }

  /**
   * Plays until it is stopped, or nothing more will change.
   * @param {Screen} screen
   * @param {(refusal: import("./api.js").Refusal | null) => void} judged
   * @returns {Promise<void>}
   */
  async play(screen, judged) {
    const mine = ++this.showing;
    let start = 0;
    /** @type {(at: number) => number} */
    const delayTo = (at) => start + 1000 * at - performance.now();
    /** @type {(data: string) => void} */
    const show = (data) =>
      this.panes.forEach(({slice, glass}) => mine === this.showing && showSlice(glass, slice, data));

    for (let at = 0; mine === this.showing && at < ENDLESS_SECONDS;) {
      /** @type {Film | Error} */
      const film = await call("display.preview", {display: this.target, screen, at, until: at + FILM_SECONDS}).catch(
        asRefusal
      );
      if (mine === this.showing && (at === 0 || film instanceof Error)) {
        judged(film instanceof Error ? asRefusal(film) : null);
      }
      if (film instanceof Error) {
        return;
      }
      // A film that comes late is played late, not skipped.
      start = Math.max(start, performance.now() - 1000 * at);
      [{at, data: film.data}, ...film.later].forEach((frame) => setTimeout(show, delayTo(frame.at), frame.data));
      at = film.next === null ? Infinity : film.next;
      await new Promise((resolve) => setTimeout(resolve, at < ENDLESS_SECONDS ? delayTo(at - LEAD_SECONDS) : 0));
    }
  }
}
