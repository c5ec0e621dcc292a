// How an item stands on the glass, and what covers it, worked out from the displays' stacks.

import {signTime, site} from "./site.js";
import {displaysOf} from "./targets.js";
import {DAYS, daysOf, describeEntry} from "./words.js";

/**
 * @typedef {import("./types.js").Area} Area
 * @typedef {import("./types.js").Entry} Entry
 * @typedef {import("./types.js").Target} Target
 * @typedef {{entry: Entry, under: Entry, display: string, wholly: boolean}} Cover
 */

const DAY_MS = 86400000;

/** @type {(entry: Entry) => boolean} */
export const isInPlay = ({status}) => ["showing", "covered", "waiting"].includes(status);

/** @type {(a: Area, b: Area) => boolean} */
const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;

/** @type {(a: Area, b: Area) => boolean} */
const contains = (a, b) => a.x <= b.x && a.y <= b.y && a.x + a.w >= b.x + b.w && a.y + a.h >= b.y + b.h;

/** @type {(a: Entry, b: Entry) => boolean} */
export const takeTurns = (a, b) => a.layer === b.layer && a.order !== undefined && b.order !== undefined;

/**
 * @param {Target} target
 * @param {string} name
 * @returns {{entry: Entry, display: import("./types.js").Display}[]}
 */
export function placesOf(target, name) {
  return displaysOf(target).flatMap((display) =>
    display.stack
      .filter((entry) => entry.name === name && entry.target === target.name && entry.client === site.caller.client)
      .map((entry) => ({entry, display}))
  );
}

/**
 * What hides it now, or will when its turn comes.
 * @param {Target} target
 * @param {string} name
 * @returns {Cover[]}
 */
export function coversOf(target, name) {
  return placesOf(target, name)
    .filter(({entry}) => isInPlay(entry))
    .flatMap(({entry: under, display}) =>
      display.stack
        .slice(0, display.stack.indexOf(under))
        .filter(
          (entry) => entry.opaque && isInPlay(entry) && !takeTurns(entry, under) && overlap(entry.area, under.area)
        )
        .filter((entry) => entry.client !== "#identify")
        .map((entry) => ({entry, under, display: display.name, wholly: contains(entry.area, under.area)}))
    );
}

/**
 * Whether a schedule that does not hold now never will. In doubt, as with another zone, it says no.
 * @param {import("./types.js").Screen} when
 * @returns {boolean}
 */
function isSpent({days, from = "00:00", to = "24:00", from_date: first = "", to_date: last = "", zone}) {
  const [today, time] = signTime().toISOString().slice(0, 16).split("T");
  if (zone || ![first || today, last].every((date) => /^\d{4}-\d\d-\d\d$/.test(date))) {
    return /^\d{4}-/.test(last) && last < today;
  }
  const isOverToday = [from, to].every((each) => /^\d\d:\d\d$/.test(each)) && from < to && to <= time;
  const start = Math.max(Date.parse(first || today), Date.parse(today) + (isOverToday ? DAY_MS : 0));
  return DAYS.map((_, ahead) => new Date(start + ahead * DAY_MS)).every(
    (day) => day.getTime() > Date.parse(last) || !daysOf(days).includes(DAYS[(day.getUTCDay() + 6) % 7])
  );
}

/**
 * @param {Target} target
 * @param {import("./types.js").Item} item
 * @returns {import("./words.js").Verdict}
 */
export function judgeItem(target, {name, screen}) {
  const places = placesOf(target, name);
  const covers = coversOf(target, name);
  const showing = places.filter(({entry}) => entry.status === "showing").map(({display}) => display);
  if (screen.enabled === false) {
    return {text: "Switched off", tone: "quiet"};
  }
  if (covers.length > 0) {
    const where = [...new Set(covers.map(({display}) => display))];
    const how = covers.some(({wholly}) => wholly) ? "Covered" : "Partly covered";
    const on = where.length < target.members.length ? ` on ${where.join(", ")}` : "";
    return {text: `${how}${on} by ${describeEntry(covers[0].entry, site.caller.client)}`, tone: "warn"};
  }
  if (showing.length > 0) {
    const seen = showing.some(
      ({online, mode, light}) => online && mode === "screens" && light.power && light.brightness > 0
    );
    return seen ? {text: "On the sign now", tone: "good"} : {text: "Waiting for the sign to come on", tone: "warn"};
  }
  if (places.some(({entry}) => isInPlay(entry))) {
    return {text: "Waiting for its turn", tone: "quiet"};
  }
  if (screen.when && places.some(({entry}) => entry.status === "resting")) {
    return isSpent(screen.when)
      ? {text: "Not due again: check its days and hours", tone: "warn"}
      : {text: "Scheduled for later", tone: "quiet"};
  }
  const lacking = places.find(({entry}) => entry.status === "lacking");
  return lacking
    ? {text: `Waiting for the value ${lacking.entry.waits_for || "that it shows"}`, tone: "warn"}
    : {text: "Not in view", tone: "quiet"};
}
