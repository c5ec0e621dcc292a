// The form for when an item shows, and for how long.

import {button, make} from "./dom.js";
import {asField, choice, entry, pair, setter} from "./fields.js";
import {signTime} from "./site.js";
import {capital, DAYS, daysOf} from "./words.js";

/**
 * @typedef {import("./fields.js").Field} Field
 * @typedef {import("./types.js").Screen} Screen
 */

const TRANSITIONS = [
  ["", "At once"],
  ["slide", "Sliding"],
  ["wipe", "Wiping"],
  ["dissolve", "Dissolving"],
];

/**
 * @param {Screen} screen
 * @param {string} key
 * @returns {(value: unknown) => void}
 */
const whenSetter = (screen, key) => (value) => {
  const when = screen.when || {};
  setter(when, key)(value);
  setter(screen, "when")(Object.keys(when).length > 0 && when);
};

/**
 * @param {Screen} screen
 * @returns {Field}
 */
function dayField(screen) {
  const chosen = daysOf((screen.when || {}).days);
  const boxes = DAYS.map((day) => make("input", {type: "checkbox", value: day, checked: chosen.includes(day)}));
  const days = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const row = make(
    "div",
    {class: "days"},
    ...boxes.map((box) => make("label", {}, box, make("span", {}, capital(box.value))))
  );
  row.oninput = () => whenSetter(screen, "days")(days().length < DAYS.length && days());
  return asField(make("fieldset", {class: "field"}, make("legend", {}, "Days"), row), boxes[0], {
    keys: ["when/days"],
    check: () => (days().length > 0 ? "" : "Choose at least one day."),
  });
}

/**
 * @param {Screen} screen
 * @returns {Field[]}
 */
export function scheduleFields(screen) {
  /** @type {(label: string, type: string, key: string, check?: () => string) => Field} */
  const field = (label, type, key, check) =>
    entry(label, {type}, (screen.when || {})[key] || "", whenSetter(screen, key), {keys: [`when/${key}`], check});
  const checkDates = () => {
    const {from_date: first = "", to_date: last = ""} = screen.when || {};
    return [first, last].every((date) => /^\d{4}-\d\d-\d\d$/.test(date)) && last < first
      ? "The last day is before the first."
      : "";
  };
  const fields = [
    dayField(screen),
    ...pair(
      field("From", "time", "from"),
      field("Until", "time", "to"),
      field("First day", "date", "from_date"),
      field("Last day", "date", "to_date", checkDates)
    ),
  ];
  // Some phones have no way to empty a time or a date.
  const always = button(
    "",
    () => {
      delete screen.when;
      fields.forEach(({element}) =>
        element
          .querySelectorAll("input")
          .forEach((input) => Object.assign(input, input.type === "checkbox" ? {checked: true} : {value: ""}))
      );
      always.dispatchEvent(new Event("input", {bubbles: true}));
    },
    "Show it always"
  );
  return [...fields, asField(make("div", {class: "field"}, always), always, {})];
}

/** @returns {string} */
export function scheduleHint() {
  const now = signTime().toLocaleString("en-GB", {
    weekday: "long",
    hour: "2-digit",
    minute: "2-digit",
    timeZone: "UTC",
  });
  return `Leave empty what does not matter. By the signs’ clock it is now ${now}.`;
}

/**
 * @param {Screen} screen
 * @returns {Field[]}
 */
export function turnFields(screen) {
  const needed = screen.dwell !== undefined;
  return pair(
    entry(
      "Seconds per turn",
      {type: "number", inputmode: "decimal", min: 0, step: "any"},
      String(screen.dwell || ""),
      (text) => (screen.dwell = text || needed ? Number(text) : undefined),
      {
        keys: ["dwell"],
        check: () => (screen.dwell === undefined || screen.dwell >= 0.05 ? "" : "Give a number of seconds, such as 8."),
      }
    ),
    choice("Comes on", TRANSITIONS, screen.transition || "", setter(screen, "transition"))
  );
}
