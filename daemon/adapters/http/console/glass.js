// Pictures, drawn as the glowing dots of a VFD. It is all scaled copies of one small image, since a
// phone cannot blur thousands of shapes thirty times a second.

import {make} from "./dom.js";

const MARGIN = 2; // dots
const PITCH_MAX = 8; // pixels for each dot
const PITCH_WITH_GAPS = 4;
const UNLIT = 16;

/** @typedef {{picture: import("./types.js").Picture, x: number, y: number, glow: number}} Part */

const small = make("canvas");
const cell = make("canvas");

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 * @returns {CanvasRenderingContext2D}
 */
export function blank(canvas, width, height) {
  // Setting the size also clears the canvas and its state.
  canvas.width = width;
  canvas.height = height;
  const pen = canvas.getContext("2d");
  if (!pen) {
    throw new Error("This browser cannot draw pictures.");
  }
  return pen;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Part} part
 */
function drawDots(pen, {picture, x, y, glow}) {
  const image = pen.createImageData(picture.width, picture.height);
  const dots = picture.data.replace(/\n/g, "");
  const lit = [110, 255, 222, Math.max(255 * glow, UNLIT)];
  const unlit = [110, 255, 222, UNLIT];
  for (let i = 0; i < picture.width * picture.height; i++) {
    image.data.set(dots[i] === "#" ? lit : unlit, 4 * i);
  }
  pen.putImageData(image, MARGIN + x, MARGIN + y);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} pitch
 */
function enlarge(canvas, pitch) {
  const width = small.width * pitch;
  const height = small.height * pitch;
  const pen = blank(canvas, width, height);
  const dot = pitch < PITCH_WITH_GAPS ? pitch : pitch - 1;
  blank(cell, pitch, pitch).fillRect(0, 0, dot, dot);
  pen.fillStyle = pen.createPattern(cell, "repeat") || "";
  pen.fillRect(0, 0, width, height);
  pen.globalCompositeOperation = "source-in";
  pen.imageSmoothingEnabled = false;
  pen.drawImage(small, 0, 0, width, height);
  pen.globalCompositeOperation = "lighter";
  pen.imageSmoothingEnabled = true;
  pen.globalAlpha = 0.45;
  pen.drawImage(small, 0, 0, width, height);
}

/** A canvas of so many dots. The style sheet sets its size, and it is drawn to suit. */
export class Glass {
  /**
   * @param {number} width
   * @param {number} height
   * @param {string} label
   */
  constructor(width, height, label) {
    this.width = width + 2 * MARGIN;
    this.height = height + 2 * MARGIN;
    this.element = make("canvas", {
      class: "glass",
      role: "img",
      "aria-label": label,
      width: this.width,
      height: this.height,
    });
    this.element.style.setProperty("--dots", String(this.width));
    /** @type {Part[]} */
    this.parts = [];
    this.due = false;
    new ResizeObserver(() => this.show(this.parts)).observe(this.element);
  }

  /** @param {Part[]} parts */
  show(parts) {
    this.parts = parts;
    if (!this.due) {
      this.due = true;
      requestAnimationFrame(() => this.draw());
    }
  }

  draw() {
    const pitch = Math.ceil((this.element.clientWidth * devicePixelRatio) / this.width);
    this.due = false;
    if (pitch > 0) {
      const pen = blank(small, this.width, this.height);
      this.parts.forEach((part) => drawDots(pen, part));
      enlarge(this.element, Math.min(pitch, PITCH_MAX));
    }
  }
}
