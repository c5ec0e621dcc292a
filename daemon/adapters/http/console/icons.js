// The buttons' pictures, as strokes on a 24 by 24 grid.

const SVG = "http://www.w3.org/2000/svg";

const STROKES = {
  back: "M15 5l-7 7 7 7",
  clock: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 7v5l3 2",
  close: "M6 6l12 12M18 6L6 18",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  countdown: "M6 3h12M6 21h12M7 3v4l10 10v4M17 3v4L7 17v4",
  down: "M12 5v14M6 13l6 6 6-6",
  grip: "M5 8h14M5 12h14M5 16h14",
  picture: "M3 5h18v14H3zM3 16l5-5 5 5 3-3 5 5M16 9h.01",
  remove: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
  text: "M5 7V5h14v2M12 5v14M9 19h6",
  up: "M12 19V5M6 11l6-6 6 6",
  value: "M10 4L8 20M16 4l-2 16M5 9h15M4 15h15",
};

/** @typedef {keyof typeof STROKES} IconName */

/**
 * @param {IconName} name
 * @returns {SVGElement}
 */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", STROKES[name]);
  return svg;
}
