// Each display as the daemon has it: its line, and every client's screens.

import {call} from "./api.js";
import {button, make, reconcile, write} from "./dom.js";
import {keyOf, removeScreen} from "./items.js";
import {liveGlass} from "./live.js";
import {isAdmin, mayDraw, refreshWithin, site} from "./site.js";
import {openSource} from "./source.js";
import {shapeOf} from "./targets.js";
import {attempt, toast} from "./toast.js";
import {FILES, sentence, showVerdict} from "./words.js";

/**
 * @typedef {import("./types.js").Entry} Entry
 * @typedef {import("./types.js").Target} Target
 */

export const LOAD_MS = 1000;

/**
 * @param {Entry} entry
 * @returns {import("./types.js").View<Entry>}
 */
function createEntry(entry) {
  const {name, client, target} = entry;
  const key = keyOf(entry);
  const [facts, status] = [make("p", {class: "hint"}), make("span")];
  const edit = button(
    "",
    () => attempt(async () => openSource(`${name} on ${target}`, await call("screen.get", key), "screen.put", key)),
    "JSON"
  );
  const remove = button(
    "",
    () =>
      attempt(async () => {
        const undo = await removeScreen(key);
        const until = client === FILES ? " until the next reload" : "";
        // Only a connection itself can put its screens back.
        toast(`Removed ${name}${until}.`, client.startsWith("#") ? {} : {undo});
      }),
    "Remove"
  );
  const tools = make("div", {class: "buttons"}, edit, remove);
  edit.setAttribute("aria-label", `JSON of ${name}`);
  remove.setAttribute("aria-label", `Remove ${name}`);
  return {
    element: make("li", {class: "spread"}, make("div", {}, make("b", {}, name), " ", status, facts), tools),
    update(now) {
      write(facts, `${client === FILES ? "From a file" : `Client ${client}`} · on ${target} · layer ${now.layer}`);
      showVerdict(status, {text: now.status, tone: now.status === "showing" ? "good" : "quiet"});
      tools.hidden =
        !(isAdmin() || (mayDraw() && client === site.caller.client)) ||
        !site.targets.some((each) => each.name === target);
    },
  };
}

/**
 * @param {Target} target
 * @returns {import("./types.js").View<Target>}
 */
function createDisplay(target) {
  const display = target.name;
  const [state, facts, detail, load] = [
    make("span"),
    make("p", {class: "hint"}),
    make("p", {class: "hint"}),
    make("span"),
  ];
  const meter = make("meter", {max: 100, high: 90, optimum: 0});
  const stack = make("ul", {class: "stack", "aria-label": `Screens on ${display}, top first`});
  const tools = make(
    "div",
    {class: "buttons"},
    button(
      "",
      () =>
        openSource(`New screen on ${display}`, {text: "Hello"}, "screen.put", {
          display,
          name: `json-${Date.now().toString(36)}`,
        }),
      "New screen"
    ),
    button("", () => openSource(`Notify ${display}`, {text: "Hello"}, "notify", {display}), "Notify"),
    button(
      "",
      () =>
        attempt(async () => {
          await call("display.set", {display, settings: {night: null, night_brightness: null}});
          toast(`The night of ${display} is as configured again.`);
        }),
      "Reset night"
    )
  );
  return {
    element: make(
      "li",
      {class: "card"},
      make("div", {class: "spread"}, make("h3", {}, display), state),
      liveGlass(target),
      facts,
      detail,
      make("label", {class: "load"}, "Line load", meter, load),
      stack,
      tools
    ),
    update({members: [{display: now}]}) {
      const {level, symptom, summary} = now.assurance;
      showVerdict(state, {
        text: now.mode === "screens" ? summary : now.mode,
        tone: !now.online ? "bad" : symptom ? "warn" : level === "confirmed" ? "good" : "quiet",
      });
      write(facts, `${now.model} · ${now.width} × ${now.height} · port ${now.port} at ${now.baud} baud`);
      write(detail, sentence(now.assurance.detail));
      write(load, `${now.load}%`);
      meter.value = now.load;
      tools.hidden = !mayDraw();
      reconcile(stack, now.stack, (entry) => JSON.stringify(keyOf(entry)), createEntry);
    },
  };
}

/** @returns {{element: HTMLElement, update: () => Promise<void>}} */
export function createTechnician() {
  const [about, cards] = [make("p", {class: "hint"}), make("ul", {class: "cards tiles"})];
  return {
    element: make("div", {class: "technician"}, make("h2", {tabindex: -1}, "Technician"), about, cards),
    async update() {
      const displays = site.targets.filter(({kind}) => kind === "display");
      write(
        about,
        `vfdd ${site.list ? site.list.version : ""}. You are the client ${site.caller.client}, with ${site.caller.right} rights.`
      );
      reconcile(cards, displays, shapeOf, createDisplay);
      // No event tells of a line's load, so it is followed until it has fallen to nothing.
      if (displays.some(({members}) => members[0].display.load > 0)) {
        refreshWithin(LOAD_MS);
      }
    },
  };
}
