// What a display or a wall shows at this moment.

import {Glass} from "./glass.js";
import {site} from "./site.js";

/** @type {WeakMap<Element, (display: string) => void>} */
const painters = new WeakMap();

/**
 * @param {import("./types.js").Target} target
 * @returns {HTMLElement}
 */
export function liveGlass(target) {
  const glass = new Glass(target.width, target.height, `What ${target.title} shows now`);
  const paint = () =>
    glass.show(
      target.members.flatMap(({display, x, y}) => {
        const picture = site.frames.get(display.name);
        const glow = picture && picture.power && picture.brightness > 0 ? 0.3 + 0.007 * picture.brightness : 0;
        return picture ? [{picture, x, y, glow}] : [];
      })
    );
  painters.set(glass.element, (name) => target.members.some(({display}) => display.name === name) && paint());
  glass.element.classList.add("live");
  paint();
  return glass.element;
}

/** @param {string} display */
export function repaint(display) {
  document.querySelectorAll("canvas.live").forEach((canvas) => (painters.get(canvas) || String)(display));
}
