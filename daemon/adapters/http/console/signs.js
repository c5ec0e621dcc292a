// The list of signs and groups, and the page of the one that is chosen.

import {make, reconcile, write} from "./dom.js";
import {icon} from "./icons.js";
import {liveGlass} from "./live.js";
import {Playlist} from "./playlist.js";
import {createSettings} from "./settings.js";
import {findTarget, mayDraw, site} from "./site.js";
import {displaysOf, shapeOf, signsAmong} from "./targets.js";
import {judgeTarget, showVerdict, UNCONFIRMED} from "./words.js";

/** @typedef {import("./types.js").Target} Target */

/** @type {(name: string) => string} */
const addressOf = (name) => `#/sign/${encodeURIComponent(name)}`;

/**
 * @param {Target} target
 * @returns {import("./types.js").View<{target: Target, chosen: boolean}>}
 */
function createCard(target) {
  const badge = make("span", {class: "hint"}, `${target.members.length} displays`);
  const link = make(
    "a",
    {class: "card", href: addressOf(target.name)},
    make("span", {class: "spread"}, make("b", {}, target.title), badge),
    ...(target.whole ? [liveGlass(target)] : [])
  );
  return {
    element: make("li", {}, link),
    update({target: now, chosen}) {
      link.setAttribute("aria-current", String(chosen));
      if (now.whole) {
        showVerdict(badge, judgeTarget(now));
      }
    },
  };
}

/**
 * @param {Target} target
 * @returns {HTMLElement[]}
 */
function memberLinks(target) {
  const links = displaysOf(target).flatMap(({name}, index) => [
    index ? ", " : "",
    make("a", {href: addressOf(name)}, name),
  ]);
  const lead = target.whole ? "One sign, made of " : "What you add here goes on each of ";
  return target.kind === "display" ? [] : [make("p", {class: "hint"}, lead, ...links, ".")];
}

/**
 * @param {Target} target
 * @returns {{element: HTMLElement, key: string, update: (target: Target) => Promise<void>}}
 */
function createPage(target) {
  const [badge, advice] = [make("span"), make("p")];
  const playlist = new Playlist(target);
  const settings = createSettings(target);
  const element = make(
    "div",
    {class: "sign"},
    make("a", {class: "back", href: "#/"}, icon("back"), "Signs"),
    make("div", {class: "spread"}, make("h2", {tabindex: -1}, target.title), badge),
    ...(target.whole ? [liveGlass(target)] : []),
    ...memberLinks(target),
    advice,
    make("div", {class: "columns"}, playlist.element, settings.element)
  );
  return {
    element,
    key: shapeOf(target),
    update(now) {
      const ailing = displaysOf(now).find(({online, assurance}) => !online || assurance.symptom);
      showVerdict(badge, judgeTarget(now));
      advice.className = ailing ? "error" : "hint";
      write(
        advice,
        ailing
          ? `${ailing.name}: ${ailing.assurance.detail}`
          : now.whole && badge.textContent === UNCONFIRMED
            ? "This sign cannot report what it shows, so this is what it was sent."
            : ""
      );
      settings.element.hidden = !mayDraw();
      settings.update(now);
      return playlist.update(now);
    },
  };
}

/**
 * A phone shows the list or the page. A desktop shows both.
 * @returns {{element: HTMLElement, update: (name: string) => Promise<void>}}
 */
export function createSigns() {
  const cards = make("ul", {class: "cards"});
  const place = make("div", {class: "chosen"});
  const element = make(
    "div",
    {class: "signs"},
    make(
      "nav",
      {"aria-label": "Signs"},
      make("h2", {tabindex: -1}, "Your signs"),
      make("p", {class: "hint"}, "Choose one to change what it shows."),
      cards
    ),
    place
  );
  /** @type {ReturnType<createPage> | null} */
  let page = null;
  return {
    element,
    async update(name) {
      const signs = signsAmong(site.targets);
      // A group of one is worth listing only if something has been put on it.
      const groups = site.targets.filter(
        (group) =>
          group.kind === "group" &&
          (group.members.length > 1 ||
            group.members[0].display.stack.some(
              ({target, client}) => target === group.name && client === site.caller.client
            ))
      );
      const listed = [...groups.reverse(), ...signs];
      const chosen = findTarget(name) || signs[0];
      element.classList.toggle("open", Boolean(findTarget(name)));
      element.classList.toggle("lone", listed.length === 1);
      reconcile(
        cards,
        listed.map((target) => ({target, chosen: target === chosen})),
        ({target}) => shapeOf(target),
        ({target}) => createCard(target)
      );
      if (!chosen || !page || page.key !== shapeOf(chosen)) {
        page = chosen ? createPage(chosen) : null;
        place.replaceChildren(page ? page.element : "");
      }
      await (page && page.update(chosen));
    },
  };
}
