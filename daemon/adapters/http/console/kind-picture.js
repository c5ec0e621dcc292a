// The form for a picture.

import {asRefusal} from "./api.js";
import {make} from "./dom.js";
import {entry, labelled, pair, setter, tick} from "./fields.js";
import {reduce} from "./reduce.js";
import {site} from "./site.js";
import {signsAmong} from "./targets.js";

/** @type {import("./kinds.js").Kind} */
export const pictureKind = {
  name: "picture",
  title: "Picture",
  fits: (screen) => typeof screen.image === "string",
  fresh: () => ({image: "", align: "center", valign: "middle"}),
  words: () => "Picture",
  fields(screen, target) {
    let trouble = "";
    const picker = make("input", {type: "file", accept: "image/*,.svg,.pbm,.pgm,.ppm,.xbm"});
    const file = labelled("Logo or photo", picker, {
      keys: ["image"],
      check: () => trouble || (screen.image ? "" : "Choose a picture."),
    });
    const invert = tick("Invert", Boolean(screen.invert), setter(screen, "invert"));
    const dither = tick("Dither", Boolean(screen.dither), setter(screen, "dither"));
    const threshold = entry(
      "Threshold",
      {type: "range", min: 1, max: 255},
      String(screen.threshold || 128),
      (level) => (screen.threshold = Number(level)),
      {hint: "Invert swaps light and dark. Dither suits photos. The threshold sets which shades are lit."}
    );

    picker.oninput = (event) => event.stopPropagation();
    picker.onchange = async (event) => {
      const [chosen] = picker.files || [];
      event.stopPropagation();
      trouble = chosen ? "The picture is still being read." : "";
      const result = chosen && (await reduce(chosen, target(), signsAmong(site.targets)).catch(asRefusal));
      if (!result || chosen !== (picker.files || [])[0]) {
        return;
      }
      trouble = result instanceof Error ? result.message : "";
      if (!(result instanceof Error)) {
        Object.assign(screen, result);
        delete screen.threshold;
        Object.assign(invert.control, {checked: result.invert});
        Object.assign(dither.control, {checked: result.dither});
        Object.assign(threshold.control, {value: 128});
      }
      // The editor hears of the file only now that it has been read.
      file.element.dispatchEvent(new Event("input", {bubbles: true}));
    };
    return [file, ...pair(invert, dither), threshold];
  },
};
