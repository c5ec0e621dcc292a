// One item of a playlist.

import {button, make, write} from "./dom.js";
import {makeDraggable} from "./drag.js";
import {icon} from "./icons.js";
import {wordsOf} from "./kinds.js";
import {thumbnail} from "./preview.js";
import {mayDraw} from "./site.js";
import {judgeItem} from "./standing.js";
import {describeSchedule, showVerdict} from "./words.js";

/**
 * @typedef {{item: import("./types.js").Item, target: import("./types.js").Target, first: boolean,
 *   last: boolean}} Row
 * @typedef {{edit: () => void, copy: () => void, remove: () => void, move: (places: number) => void,
 *   enable: (on: boolean) => void}} Actions
 */

/**
 * @param {import("./types.js").Target} target
 * @param {Actions} actions
 * @returns {import("./types.js").View<Row>}
 */
export function createRow(target, actions) {
  const picture = thumbnail(target);
  const [words, schedule, badge] = [make("h4"), make("p", {class: "hint"}), make("p")];
  const grip = make("span", {class: "grip", title: "Drag to reorder"}, icon("grip"));
  const on = make("input", {type: "checkbox", role: "switch"});
  const buttons = {
    "Move up": button("plain square", () => actions.move(-1), icon("up")),
    "Move down": button("plain square", () => actions.move(1), icon("down")),
    Duplicate: button("plain square", actions.copy, icon("copy")),
    Remove: button("plain square", actions.remove, icon("remove")),
    Edit: button("", actions.edit, "Edit"),
  };
  const tools = make("div", {class: "tools"}, make("label", {class: "tick"}, on), ...Object.values(buttons));
  const element = make(
    "li",
    {class: "item"},
    make("div", {class: "about"}, picture.element, words),
    make("div", {class: "facts"}, badge, schedule),
    grip,
    tools
  );

  on.onchange = () => actions.enable(on.checked);
  makeDraggable(grip, element, actions.move);
  return {
    element,
    update({item, target: now, first, last}) {
      const {screen} = item;
      const verdict = judgeItem(now, item);
      picture.update(screen);
      write(words, wordsOf(screen));
      write(schedule, describeSchedule(screen.when) + (screen.dwell ? ` · ${screen.dwell}\u00a0seconds` : ""));
      showVerdict(badge, verdict);
      element.classList.toggle("now", verdict.tone === "good");
      element.classList.toggle("off", screen.enabled === false);
      on.checked = screen.enabled !== false;
      on.setAttribute("aria-label", `Show: ${wordsOf(screen)}`);
      for (const [title, each] of Object.entries(buttons)) {
        each.title = title;
        each.setAttribute("aria-label", `${title}: ${wordsOf(screen)}`);
      }
      // A disabled button would drop the keyboard's focus at the end of the list.
      buttons["Move up"].setAttribute("aria-disabled", String(first));
      buttons["Move down"].setAttribute("aria-disabled", String(last));
      tools.hidden = !mayDraw();
      grip.hidden = !mayDraw() || (first && last);
    },
  };
}
