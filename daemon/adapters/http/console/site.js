// What the page knows of the daemon. Events keep it up to date, so an idle daemon is left alone.

import {asRefusal, call, listen} from "./api.js";
import {findTargets} from "./targets.js";

const RECONNECT_MS = 1000;
export const CHANGE_MS = 100;
const NEWS = ["changed", "online", "offline"];

export const site = {
  /** @type {"connecting" | "live" | "lost" | "locked"} */
  link: "connecting",
  /** Why the daemon turns this page away, if it does. */
  cause: "",
  /** @type {import("./types.js").List | null} */
  list: null,
  /** @type {import("./types.js").Caller} */
  caller: {client: "", right: "read", max_layer: 0},
  /** @type {import("./types.js").Target[]} */
  targets: [],
  /** @type {Map<string, import("./types.js").Frame>} */
  frames: new Map(),
  /** @type {() => Promise<void>} It fetches what else the page needs, and refresh() waits for that. */
  onChange: async () => {},
  /** @type {(display: string) => void} */
  onFrame: () => {},
  onValue: () => {},
};

let clockSkew = 0;
let asked = 0;
let answered = 0;
let due = Infinity;
let timer = 0;

/** @returns {boolean} */
export const mayDraw = () => site.caller.right !== "read";

/** @returns {boolean} */
export const isAdmin = () => site.caller.right === "admin";

/** @returns {boolean} */
export const hasValues = () => !site.caller.vars || site.caller.vars.length > 0;

/**
 * @param {string} name
 * @returns {import("./types.js").Target | undefined}
 */
export const findTarget = (name) => site.targets.find((target) => target.name === name);

/**
 * Schedules go by the daemon's clock and zone, not the phone's. Read it with the UTC methods.
 * @returns {Date}
 */
export const signTime = () => new Date(Date.now() + clockSkew);

/** @returns {Promise<void>} */
export async function refresh() {
  const mine = ++asked;
  /** @type {import("./types.js").List | null} */
  const list = await call("display.list", {stack: true}).catch(() => null);
  // An answer that has been overtaken would put old values back in the controls.
  if (list && mine > answered) {
    answered = mine;
    clockSkew = Date.parse(list.time.slice(0, 19) + "Z") - Date.now();
    Object.assign(site, {list, caller: list.caller, targets: findTargets(list)});
    await site.onChange();
  } else if (!list && site.link === "live") {
    refreshWithin(RECONNECT_MS);
  }
}

/** @param {number} delay */
export function refreshWithin(delay) {
  if (performance.now() + delay >= due) {
    return;
  }
  due = performance.now() + delay;
  clearTimeout(timer);
  timer = setTimeout(() => {
    due = Infinity;
    if (!document.hidden) {
      refresh();
    }
  }, delay);
}

/** @param {import("./types.js").Frame} event */
function handle(event) {
  if (event.event === "frame") {
    site.frames.set(event.display, event);
    site.onFrame(event.display);
  } else if (event.event === "var") {
    site.onValue();
  } else if (NEWS.includes(event.event)) {
    refreshWithin(CHANGE_MS);
  }
}

/**
 * Connects, and connects again whenever it must. It gives up only for want of a token.
 * @returns {Promise<void>}
 */
export async function follow() {
  const opened = () => {
    site.link = "live";
    refresh();
  };
  const refusal = asRefusal(await listen(opened, handle).catch((error) => error));
  site.link = refusal.code === "unauthorized" ? "locked" : "lost";
  site.cause = refusal.code === "forbidden" ? refusal.message : "";
  if (site.link === "lost") {
    setTimeout(follow, RECONNECT_MS);
  }
  await site.onChange();
}
