// Any picture that the browser can open, as a small grey PNG with the settings that suit it.

import {make} from "./dom.js";
import {blank} from "./glass.js";

const WORKING_SIZE = 1024;
const DETAIL = 2; // pixels kept for each dot, so that the threshold has edges to work on
const AS_IT_IS_BYTES = 1 << 20;
const MARGIN_TOLERANCE = 24;

/**
 * @typedef {{width: number, height: number}} Room
 * @typedef {Room & {levels: Uint8ClampedArray}} Greys
 */

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
function readUrl(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(new Error("That file cannot be read."));
    reader.readAsDataURL(file);
  });
}

/**
 * What is transparent gets the shade that the rest stands out from.
 * @param {HTMLImageElement} image
 * @param {boolean} isVector
 * @returns {Greys}
 */
function toGreys(image, isVector) {
  const [across, down] = [image.naturalWidth || 300, image.naturalHeight || 150];
  const scale = Math.min(WORKING_SIZE / Math.max(across, down), isVector ? Infinity : 1);
  const [width, height] = [across, down].map((size) => Math.max(1, Math.round(size * scale)));
  const pen = blank(make("canvas"), width, height);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, width, height);
  const {data} = pen.getImageData(0, 0, width, height);
  const levels = new Uint8ClampedArray(width * height).map(
    (_, i) => 0.3 * data[4 * i] + 0.59 * data[4 * i + 1] + 0.11 * data[4 * i + 2]
  );
  const ground = levels.reduce((sum, level, i) => sum + (level - 128) * data[4 * i + 3], 0) < 0 ? 255 : 0;
  return {width, height, levels: levels.map((level, i) => ground + ((level - ground) * data[4 * i + 3]) / 255)};
}

/**
 * The commonest shade of its edge, roughly.
 * @param {Greys} greys
 * @returns {number}
 */
function groundOf({width, height, levels}) {
  const edge = levels.filter((_, i) => i < width || i >= width * (height - 1) || (i + 1) % width < 2).sort();
  return edge[edge.length >> 1];
}

/**
 * The picture less its empty margins, which a small sign has no room for.
 * @param {Greys} greys
 * @param {number} ground
 * @returns {import("./types.js").Area}
 */
function subjectOf({width, height, levels}, ground) {
  let [left, top, right, bottom] = [width, height, -1, -1];
  levels.forEach((level, i) => {
    if (Math.abs(level - ground) > MARGIN_TOLERANCE) {
      left = Math.min(left, i % width);
      right = Math.max(right, i % width);
      top = Math.min(top, Math.floor(i / width));
      bottom = Math.floor(i / width);
    }
  });
  return right < 0 ? {x: 0, y: 0, w: width, h: height} : {x: left, y: top, w: right - left + 1, h: bottom - top + 1};
}

/**
 * From its darkest as black to its brightest as white, so that a pale logo still shows.
 * @param {Greys} greys
 * @returns {Greys}
 */
function stretch(greys) {
  const least = greys.levels.reduce((a, b) => Math.min(a, b));
  const range = greys.levels.reduce((a, b) => Math.max(a, b)) - least;
  return range === 0 ? greys : {...greys, levels: greys.levels.map((level) => ((level - least) * 255) / range)};
}

/**
 * @param {import("./types.js").Area} area
 * @param {Room} room
 * @param {Room[]} others
 * @returns {number}
 */
function scaleFor({w, h}, room, others) {
  const [fit, ...fits] = [room, ...others].map(({width, height}) => Math.min(width / w, height / h));
  // One that fits already was probably drawn dot by dot, and only grows by whole steps.
  return fit >= 1 ? Math.floor(fit) : Math.min(1, DETAIL * Math.max(fit, ...fits));
}

/**
 * @param {Greys} greys
 * @param {import("./types.js").Area} area
 * @param {number} scale
 * @returns {string}
 */
function toPng({width, height, levels}, {x, y, w, h}, scale) {
  const [whole, small] = [make("canvas"), make("canvas")];
  const pixels = new Uint8ClampedArray(4 * levels.length).map((_, i) => (i % 4 === 3 ? 255 : levels[i >> 2]));
  blank(whole, width, height).putImageData(new ImageData(pixels, width), 0, 0);
  const pen = blank(small, Math.max(1, Math.round(w * scale)), Math.max(1, Math.round(h * scale)));
  pen.imageSmoothingEnabled = scale < 1;
  pen.imageSmoothingQuality = "high";
  pen.drawImage(whole, x, y, w, h, 0, 0, small.width, small.height);
  return small.toDataURL("image/png").split(",")[1];
}

/**
 * @param {File} file
 * @param {Room} room
 * @param {Room[]} others to which it may be sent later. The daemon shrinks a picture, but never enlarges one.
 * @returns {Promise<{image: string, invert: boolean, dither: boolean}>}
 */
export async function reduce(file, room, others) {
  const url = await readUrl(file);
  const original = file.size <= AS_IT_IS_BYTES ? url.split(",")[1] || "" : "";
  const image = make("img", {src: url});
  if (
    !(await image.decode().then(
      () => true,
      () => false
    ))
  ) {
    // The daemon reads a few kinds that browsers do not.
    if (/^(P[1-6]\s|(\/\*[^]*?\*\/\s*)?#define)/.test(atob(original))) {
      return {image: original, invert: false, dither: false};
    }
    throw new Error("That file is not a picture that this browser can open. Try a PNG, JPEG or SVG.");
  }
  const greys = stretch(toGreys(image, file.type.includes("svg")));
  const ground = groundOf(greys);
  const area = subjectOf(greys, ground);
  const isPhoto =
    new Set(greys.levels).size > 100 &&
    greys.levels.filter((level) => Math.abs(level - ground) <= 4).length < greys.levels.length / 5;
  const isAnimated = file.type === "image/gif" && atob(original).includes("NETSCAPE2.0");
  const isBlack = greys.levels.every((level) => level < 128);
  return {
    image: isAnimated ? original : toPng(greys, area, scaleFor(area, room, others)),
    invert: isBlack || (!isPhoto && ground >= 128 && greys.levels.some((level) => level < 128)),
    dither: isPhoto,
  };
}
