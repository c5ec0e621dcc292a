// A frame, drawn as the glowing dots of a VFD.

const PITCH = 7;
const DOT = 5;
const MARGIN = 14;

/**
 * @param {import("./api.js").Frame} frame
 * @param {(mark: string) => boolean} wanted
 * @returns {Path2D}
 */
function dots(frame, wanted) {
  const path = new Path2D();
  frame.data.split("\n").forEach((row, y) => {
    for (let x = 0; x < row.length; x++) {
      if (wanted(row[x])) {
        path.rect(MARGIN + x * PITCH + 1, MARGIN + y * PITCH + 1, DOT, DOT);
      }
    }
  });
  return path;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./api.js").Frame} frame
 * @returns {void}
 */
export function drawGlass(canvas, frame) {
  // Setting the size also clears the canvas and its state.
  canvas.width = frame.width * PITCH + 2 * MARGIN;
  canvas.height = frame.height * PITCH + 2 * MARGIN;
  const pen = canvas.getContext("2d");
  if (!pen) {
    return;
  }
  pen.fillStyle = "#0b1b19";
  pen.fill(dots(frame, () => true));
  if (frame.power && frame.brightness > 0) {
    pen.globalAlpha = 0.3 + 0.7 * frame.brightness / 100;
    pen.shadowColor = "#00ffc8";
    pen.shadowBlur = 2 * PITCH;
    pen.fillStyle = "#8fffe8";
    pen.fill(dots(frame, (mark) => mark === "#"));
  }
}
