// The forms for a clock and a countdown.

import {choice, entry, setter} from "./fields.js";
import {signTime} from "./site.js";
import {FITTED} from "./style.js";
import {describeDate} from "./words.js";

/** @typedef {import("./types.js").Screen} Screen */

const DAY_MS = 86400000;
const CLOCKS = [
  ["%H:%M", "14:30"],
  ["%-I:%M %p", "2:30 PM"],
  ["%H:%M:%S", "14:30:05"],
  ["%a %H:%M", "Fri 14:30"],
  ["%a %-d %b %H:%M", "Fri 4 Jul 14:30"],
  ["%A %-d %B", "Friday 4 July"],
];
const UNITS = [
  ["%Dd %-Hh %-Mm", "2d 5h 30m"],
  ["%D days", "3 days"],
  ["%-H:%M:%S", "5:30:00"],
];

/**
 * @param {Screen} screen
 * @param {string} type
 * @returns {boolean}
 */
const isLone = ({widgets}, type) => Array.isArray(widgets) && widgets.length === 1 && widgets[0].type === type;

/** @type {import("./kinds.js").Kind} */
export const clockKind = {
  name: "clock",
  title: "Clock",
  fits: (screen) => isLone(screen, "clock"),
  fresh: () => ({widgets: [{type: "clock", format: CLOCKS[0][0], ...FITTED}]}),
  words: () => "Clock",
  fields: ({widgets: [clock]}) => [
    choice("Looks like", CLOCKS, clock.format || CLOCKS[0][0], setter(clock, "format"), {keys: ["format"]}),
  ],
};

/**
 * @param {string} [format]
 * @returns {{label: string, unit: string} | null}
 */
function splitFormat(format = "") {
  const [unit] = UNITS.find(([each]) => format.endsWith(each)) || [""];
  const label = format.slice(0, format.length - unit.length);
  return unit && /^([^%]|%%)*$/.test(label) ? {label: label.replace(/%%/g, "%").trim(), unit} : null;
}

/**
 * @param {Screen} countdown
 * @returns {import("./fields.js").Field[]}
 */
function formatFields(countdown) {
  const parts = splitFormat(countdown.format);
  if (!parts) {
    return [];
  }
  /** @type {(change: object) => void} */
  const set = (change) => {
    const {label, unit} = Object.assign(parts, change);
    countdown.format = `${label.trim().replace(/%/g, "%%")} ${unit}`.trim();
  };
  return [
    entry("Words before it", {placeholder: "Sale ends in"}, parts.label, (label) => set({label}), {keys: ["format"]}),
    choice("Looks like", UNITS, parts.unit, (unit) => set({unit})),
  ];
}

/** @type {import("./kinds.js").Kind} */
export const countdownKind = {
  name: "countdown",
  title: "Countdown",
  fits: (screen) => isLone(screen, "countdown") && typeof screen.widgets[0].to === "string",
  fresh() {
    const to = new Date(signTime().getTime() + 2 * DAY_MS).toISOString().slice(0, 10) + "T18:00";
    return {widgets: [{type: "countdown", to, format: UNITS[0][0], ...FITTED}]};
  },
  words({widgets: [{format, to}]}) {
    const parts = splitFormat(format);
    return `${parts && parts.label ? parts.label + " … c" : "C"}ountdown to ${describeDate(to)}`;
  },
  fields: ({widgets: [countdown]}) => [
    entry("Counts down to", {type: "datetime-local"}, countdown.to, (to) => (countdown.to = to), {
      keys: ["to"],
      check: () => (countdown.to ? "" : "Choose a day and a time."),
    }),
    ...formatFields(countdown),
    entry("Words when the time is up", {placeholder: "Now open"}, countdown.done || "", setter(countdown, "done"), {
      keys: ["done"],
    }),
  ],
};
