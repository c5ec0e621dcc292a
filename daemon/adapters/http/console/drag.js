// Moving a row of a list by its handle, with a finger or a mouse.

/**
 * @param {HTMLElement} handle
 * @param {HTMLElement} row
 * @param {(places: number) => void} dropped how far down it went; up is negative
 */
export function makeDraggable(handle, row, dropped) {
  handle.onpointerdown = (start) => {
    const rows = [...(row.parentElement || row).children].flatMap((each) =>
      each instanceof HTMLElement ? [each] : []
    );
    const middles = rows.map((each) => each.offsetTop + each.offsetHeight / 2);
    const from = rows.indexOf(row);
    let to = from;

    start.preventDefault();
    handle.setPointerCapture(start.pointerId);
    row.classList.add("lifted");
    handle.onpointermove = ({pageY}) => {
      const moved = pageY - start.pageY;
      const distances = middles.map((middle) => Math.abs(middle - middles[from] - moved));
      to = distances.indexOf(Math.min(...distances));
      rows.forEach((each, index) => {
        const aside = Number(index >= to && index < from) - Number(index <= to && index > from);
        each.style.transform = `translateY(${each === row ? moved : aside * row.offsetHeight}px)`;
      });
    };
    handle.onpointerup = handle.onpointercancel = ({type}) => {
      handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
      row.classList.remove("lifted");
      rows.forEach((each) => (each.style.transform = ""));
      if (type === "pointerup" && to !== from) {
        dropped(to - from);
      }
    };
  };
}
