// The page: which view the address asks for, and the state of the connection.

import {setToken, token} from "./api.js";
import {createBackup} from "./backup.js";
import {byId, write} from "./dom.js";
import {updateEditor} from "./editor.js";
import {repaint} from "./live.js";
import {createLogin} from "./login.js";
import {createSigns} from "./signs.js";
import {CHANGE_MS, follow, hasValues, isAdmin, refreshWithin, site} from "./site.js";
import {createTechnician, LOAD_MS} from "./technician.js";
import {createValues} from "./values.js";

/** @typedef {{element: HTMLElement, update: (name: string) => Promise<void>}} Page */

/** @type {Map<string, {create: () => Page, offered: () => boolean}>} */
const VIEWS = new Map([
  ["sign", {create: createSigns, offered: () => true}],
  ["values", {create: createValues, offered: hasValues}],
  ["backup", {create: createBackup, offered: () => isAdmin() && !site.caller.limited}],
  ["technician", {create: createTechnician, offered: () => true}],
]);

/** @type {{create: () => Page, page: Page} | null} */
let shown = null;

/** @returns {string} */
function describeTrouble() {
  if (site.link === "lost") {
    return site.cause || "No connection to the signs. Trying again…";
  }
  const state = site.link === "live" && site.list ? site.list.state : null;
  return state && state.last_error
    ? `Changes are not being saved: ${state.last_error}`
    : state && !state.enabled
      ? "Nothing is saved here: a restart forgets every change."
      : "";
}

/** @param {string} current */
function showFrame(current) {
  const usable = site.link !== "locked" && site.list !== null;
  write(byId("link"), describeTrouble());
  document.body.dataset.link = site.link;
  byId("tabs").hidden = !usable;
  byId("leave").hidden = !usable || !token();
  for (const [name, {offered}] of VIEWS) {
    byId(`tab-${name}`).hidden = !offered();
    byId(`tab-${name}`).setAttribute("aria-current", name === current ? "page" : "false");
  }
}

/** @returns {Promise<void>} */
async function show() {
  const [, asked, name = ""] = location.hash.split("/");
  const view = VIEWS.get(asked);
  const offered = view && view.offered() ? view : null;
  const create = site.link === "locked" ? createLogin : offered ? offered.create : createSigns;
  showFrame(offered ? asked : "sign");
  updateEditor();
  if (site.link !== "locked" && !site.list) {
    return;
  }
  if (!shown || shown.create !== create) {
    shown = {create, page: create()};
    byId("view").replaceChildren(shown.page.element);
  }
  await shown.page.update(decodeURIComponent(name));
}

site.onChange = show;
site.onFrame = (display) => {
  repaint(display);
  if (shown && shown.create === createTechnician) {
    refreshWithin(LOAD_MS);
  }
};
site.onValue = () => {
  if (shown && shown.create === createValues) {
    refreshWithin(CHANGE_MS);
  }
};
window.onhashchange = () => {
  show();
  window.scrollTo(0, 0);
  // The link that was followed may have gone, and the keyboard's place with it.
  const heading = [...byId("view").querySelectorAll("h2")].reverse().find((each) => each.offsetParent);
  if (heading) {
    heading.focus({preventScroll: true});
  }
};
document.onvisibilitychange = () => refreshWithin(0);
byId("leave").onclick = () => {
  setToken("", false);
  sessionStorage.removeItem("draft");
  location.reload();
};
follow();
