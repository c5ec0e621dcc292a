// The kinds of item that have a form. A form changes single fields of the screen, and no others.

import {choice, entry, pair, setter, tick} from "./fields.js";
import {pictureKind} from "./kind-picture.js";
import {countdownKind, clockKind} from "./kind-time.js";
import {valueKind} from "./kind-value.js";
import {FITTED} from "./style.js";

/**
 * @typedef {import("./types.js").Screen} Screen
 * @typedef {{name: import("./icons.js").IconName, title: string, fits: (screen: Screen) => boolean,
 *   fresh: () => Screen, words: (screen: Screen) => string,
 *   published?: (screen: Screen, before?: Screen) => Promise<void>,
 *   fields: (screen: Screen, target: () => import("./types.js").Target) => import("./fields.js").Field[]}} Kind
 */

/** @type {Kind} */
const textKind = {
  name: "text",
  title: "Text",
  fits: (screen) => typeof screen.text === "string",
  fresh: () => ({text: "", ...FITTED}),
  words: (screen) => screen.text,
  fields: (screen) => [
    entry("Words", {rows: 2, placeholder: "Welcome!"}, screen.text, (text) => (screen.text = text), {
      keys: ["text"],
      check: () => (screen.text.trim() ? "" : "Type the words to show."),
    }),
    ...pair(
      choice(
        "Size",
        [
          ["auto", "Largest"],
          ["", "Small"],
        ],
        screen.font || "",
        setter(screen, "font")
      ),
      choice(
        "If it is too long",
        [
          ["page", "In pages"],
          ["loop", "Scrolling"],
        ],
        screen.scroll || "",
        (way) => {
          setter(screen, "scroll")(way);
          setter(screen, "wrap")(way === "page");
        }
      ),
      tick("Dark on light", Boolean(screen.invert), setter(screen, "invert")),
      tick("Flashing", Boolean(screen.blink), setter(screen, "blink"))
    ),
  ],
};

/** @type {Kind} */
const otherKind = {
  name: "text",
  title: "Custom layout",
  fits: () => true,
  fresh: () => ({}),
  words: (screen) => wordsWithin(screen).join(" · ") || "Custom layout",
  fields: () => [],
};

/**
 * @param {Screen} part
 * @returns {string[]}
 */
function wordsWithin(part) {
  return [part.text || part.template || [], (part.widgets || []).flatMap(wordsWithin)].flat();
}

export const KINDS = [textKind, clockKind, pictureKind, countdownKind, valueKind];

/**
 * @param {Screen} screen
 * @returns {Kind}
 */
export const kindOf = (screen) => KINDS.find((kind) => kind.fits(screen)) || otherKind;

/**
 * Short enough for a row or a message.
 * @param {Screen} screen
 * @returns {string}
 */
export function wordsOf(screen) {
  const letters = [...kindOf(screen).words(screen).replace(/\s+/g, " ").trim()];
  return letters.length > 70 ? letters.slice(0, 69).join("") + "…" : letters.join("") || "Blank";
}
