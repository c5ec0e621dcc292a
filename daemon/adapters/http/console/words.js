// The daemon's facts, in a shop's language.

import {displaysOf, titleOf} from "./targets.js";

/** @typedef {{text: string, tone: "good" | "quiet" | "warn" | "bad"}} Verdict */

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
export const UNCONFIRMED = "Picture not confirmed";
export const FILES = "@files";

/**
 * @param {string} text
 * @returns {string}
 */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @param {string} text
 * @returns {string}
 */
export const sentence = (text) => capital(text) + (/[.?]$/.test(text) ? "" : ".");

/**
 * @param {string[] | undefined} given
 * @returns {string[]}
 */
export const daysOf = (given) =>
  DAYS.filter((day) => !given || given.some((name) => name.toLowerCase().startsWith(day)));

/**
 * @param {string[]} days
 * @returns {string}
 */
function describeDays(days) {
  const [first, last] = [days[0], days[days.length - 1]];
  if (days.length === 0 || days.length === DAYS.length) {
    return days.length ? "every day" : "never";
  }
  return days.length > 2 && DAYS.indexOf(last) - DAYS.indexOf(first) === days.length - 1
    ? `${capital(first)} to ${capital(last)}`
    : days.map(capital).join(", ");
}

/**
 * @param {string} date
 * @returns {string}
 */
export function describeDate(date) {
  const parts = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d))?$/.exec(date);
  return !parts
    ? date
    : new Date(parts[1]).toLocaleDateString("en-GB", {
        day: "numeric",
        month: "short",
        year: "numeric",
        timeZone: "UTC",
      }) + (parts[2] ? ` at ${parts[2]}` : "");
}

/**
 * @param {import("./types.js").Screen | undefined} when
 * @returns {string}
 */
export function describeSchedule(when = {}) {
  const {days, from, to, from_date: first, to_date: last, zone} = when;
  const hours =
    from && to
      ? `${from} to ${to}${to <= from && /^\d\d:/.test(from) && /^\d\d:/.test(to) ? " the next day" : ""}`
      : from
        ? `from ${from}`
        : to && `until ${to}`;
  const dates =
    first && first === last
      ? `on ${describeDate(first)}`
      : [first && `from ${describeDate(first)}`, last && `until ${describeDate(last)}`].filter(Boolean).join(" ");
  const parts = [(days || (hours && !dates)) && describeDays(daysOf(days)), hours, dates, zone && `${zone} time`];
  return capital(parts.filter(Boolean).join(", ") || "always");
}

/**
 * @param {string} client
 * @returns {string}
 */
export function describeOwner(client) {
  return client === FILES ? "a file on the computer" : client.startsWith("#") ? "a running program" : client;
}

/**
 * @param {import("./types.js").Entry} entry
 * @param {string} me
 * @returns {string}
 */
export function describeEntry({client, name, target}, me) {
  return client === me ? `an item of ${titleOf(target)}` : `“${name}” from ${describeOwner(client)}`;
}

/**
 * Whether what is sent can be trusted to be on the glass.
 * @param {import("./types.js").Display} display
 * @returns {Verdict}
 */
function judgeDisplay({online, mode, power, brightness, light, assurance}) {
  if (!online) {
    return {text: "Not connected", tone: "bad"};
  }
  if (mode !== "screens") {
    return {text: "Taken over by a technician", tone: "warn"};
  }
  if (assurance.symptom) {
    return {text: "Not answering properly", tone: "warn"};
  }
  if (!light.power || light.brightness === 0) {
    return {text: power && brightness > 0 ? "Dark for the night, or while idle" : "Switched off", tone: "warn"};
  }
  return assurance.level === "confirmed"
    ? {text: "Picture confirmed", tone: "good"}
    : {text: assurance.level === "checking" ? "Checking the picture" : UNCONFIRMED, tone: "quiet"};
}

/**
 * That of the member which fares worst.
 * @param {import("./types.js").Target} target
 * @returns {Verdict}
 */
export function judgeTarget(target) {
  const tones = ["good", "quiet", "warn", "bad"];
  const verdicts = displaysOf(target).map(judgeDisplay);
  const worst = verdicts.reduce((a, b) => (tones.indexOf(b.tone) > tones.indexOf(a.tone) ? b : a));
  const count = verdicts.filter(({text}) => text === worst.text).length;
  return count === verdicts.length ? worst : {...worst, text: `${worst.text} (${count} of ${verdicts.length})`};
}

/**
 * @param {HTMLElement} element
 * @param {Verdict} verdict
 */
export function showVerdict(element, {text, tone}) {
  element.className = `badge ${tone}`;
  element.textContent = text;
}
