// A frame, drawn as the glowing dots of a VFD. It is all scaled copies of one small image, since a
// phone cannot blur thousands of shapes thirty times a second.

const PITCH = 7;
const DOT = 5;
const MARGIN = 2; // dots

const small = document.createElement("canvas");
const cell = document.createElement("canvas");

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 * @returns {CanvasRenderingContext2D}
 */
function blank(canvas, width, height) {
  // Setting the size also clears the canvas and its state.
  canvas.width = width;
  canvas.height = height;
  const pen = canvas.getContext("2d");
  if (!pen) {
    throw new Error("this browser cannot draw on a canvas");
  }
  return pen;
}

/**
 * @param {import("./api.js").Frame} frame
 * @returns {void}
 */
function drawSmall(frame) {
  const pen = blank(small, frame.width + 2 * MARGIN, frame.height + 2 * MARGIN);
  const image = pen.createImageData(frame.width, frame.height);
  const lit = frame.power && frame.brightness > 0 ? 255 * (0.3 + 0.007 * frame.brightness) : 0;
  const dots = frame.data.replace(/\n/g, "");
  for (let i = 0; i < dots.length; i++) {
    image.data.set([110, 255, 222, dots[i] === "#" ? Math.max(lit, 14) : 14], 4 * i);
  }
  pen.putImageData(image, MARGIN, MARGIN);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./api.js").Frame} frame
 * @returns {void}
 */
export function drawGlass(canvas, frame) {
  drawSmall(frame);
  const width = small.width * PITCH;
  const height = small.height * PITCH;
  const pen = blank(canvas, width, height);
  blank(cell, PITCH, PITCH).fillRect(1, 1, DOT, DOT);
  pen.fillStyle = pen.createPattern(cell, "repeat") || "";
  pen.fillRect(0, 0, width, height);
  pen.globalCompositeOperation = "source-in";
  pen.imageSmoothingEnabled = false;
  pen.drawImage(small, 0, 0, width, height);
  pen.globalCompositeOperation = "lighter";
  pen.imageSmoothingEnabled = true;
  pen.globalAlpha = 0.11;
  for (const [x, y] of [[-3, -3], [3, -3], [-3, 3], [3, 3]]) {
    pen.drawImage(small, x, y, width, height);
  }
}
