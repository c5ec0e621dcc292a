// A target's light, by day and by night. It offers only what the models can do.

import {asRefusal, call} from "./api.js";
import {button, make, write} from "./dom.js";
import {choice, entry, labelled, pair} from "./fields.js";
import {refresh} from "./site.js";
import {displaysOf} from "./targets.js";
import {attempt, toast} from "./toast.js";
import {sentence} from "./words.js";

/**
 * @typedef {import("./types.js").Display} Display
 * @typedef {import("./types.js").Target} Target
 * @typedef {import("./types.js").View<Target>} View
 */

/** @type {(target: Target) => number} */
const stepsOf = (target) => Math.max(...displaysOf(target).map((display) => display.brightness_steps));

/**
 * The one whose settings stand for the target's.
 * @param {Target} target
 * @returns {Display}
 */
const leaderOf = (target) => displaysOf(target).reduce((a, b) => (b.brightness_steps > a.brightness_steps ? b : a));

/** @type {(percent: number, steps: number) => string} */
const toStep = (percent, steps) => String(Math.max(1, Math.round((percent * steps) / 100)));

/** @type {(step: string, steps: number) => number} */
const toPercent = (step, steps) => Math.round((100 * Number(step)) / steps);

/**
 * @param {Display} display
 * @returns {string}
 */
function describeNight({night, night_brightness: level, brightness_steps: steps}) {
  return !night || (level > 0 && steps === 1)
    ? "Stays as it is"
    : `${level > 0 ? "Dimmed" : "Off"} from ${night.replace("-", " to ")}`;
}

/**
 * @param {Target} target
 * @param {() => void} saved
 * @returns {HTMLElement}
 */
function nightForm(target, saved) {
  const steps = stepsOf(target);
  const {night, night_brightness: level} = leaderOf(target);
  const [from, to] = (night || "22:00-07:00").replace("24:00", "00:00").split("-");
  const plan = {
    from,
    to,
    level: level || toPercent("1", steps),
    way: !night || (level > 0 && steps === 1) ? "on" : level > 0 ? "dim" : "off",
  };
  const undimmable = displaysOf(target)
    .filter((display) => display.brightness_steps === 1)
    .map(({name}) => name);
  const ways = [["on", "Stay as it is"], ...(steps > 1 ? [["dim", "Dim"]] : []), ["off", "Switch off"]];
  const hours = pair(
    entry("Night starts", {type: "time"}, from, (time) => (plan.from = time), {
      check: () => (plan.from ? "" : "Choose a time."),
    }),
    entry("Night ends", {type: "time"}, to, (time) => (plan.to = time), {
      check: () =>
        !plan.to ? "Choose a time." : plan.to === plan.from ? "Choose a different time from the start." : "",
    })
  );
  const dim = entry(
    "Brightness at night",
    {type: "range", min: 1, max: steps},
    toStep(plan.level, steps),
    (step) => (plan.level = toPercent(step, steps)),
    {hint: undimmable.length > 0 ? `These cannot dim, and stay lit: ${undimmable.join(", ")}.` : ""}
  );
  const way = choice("During the night", ways, plan.way, (value) => (plan.way = value));
  const form = make(
    "form",
    {class: "fields", novalidate: true},
    ...[way, ...hours, dim].map(({element}) => element),
    make("button", {class: "primary"}, "Save night")
  );
  const reveal = () => {
    hours.forEach(({element}) => (element.hidden = plan.way === "on"));
    dim.element.hidden = plan.way !== "dim";
  };

  form.oninput = form.onchange = reveal;
  form.onsubmit = async (event) => {
    event.preventDefault();
    [way, ...hours].forEach((field) => field.say(field.check()));
    if (plan.way === "on" || hours.every((field) => !field.check())) {
      const settings =
        plan.way === "on"
          ? {night: "off"}
          : {night: `${plan.from}-${plan.to}`, night_brightness: plan.way === "dim" ? plan.level : 0};
      await call("display.set", {display: target.name, settings})
        .then(refresh)
        .then(saved, (error) => way.say(sentence(asRefusal(error).message)));
    }
  };
  reveal();
  return form;
}

/**
 * The form is made when it is opened, so that news from the daemon does not overwrite it.
 * @param {Target} first
 * @returns {View}
 */
function nightView(first) {
  let target = first;
  const [words, place] = [make("b"), make("div")];
  const summary = make("summary", {}, "At night: ", words);
  const element = make("details", {}, summary, place);
  element.ontoggle = () =>
    place.replaceChildren(
      ...(element.open
        ? [
            nightForm(target, () => {
              element.open = false;
              summary.focus();
              toast("The night is saved.");
            }),
          ]
        : [])
    );
  return {
    element,
    update(now) {
      const nights = new Set(displaysOf(now).map(describeNight));
      target = now;
      write(words, nights.size > 1 ? "Not the same on every sign" : [...nights][0]);
    },
  };
}

/**
 * @param {string} display
 * @returns {Promise<void>}
 */
async function identify(display) {
  /** @type {{seconds: number, displays: {name: string, unseen?: string}[]}} */
  const {seconds, displays} = await call("display.identify", {display});
  const unseen = displays
    .filter((each) => each.unseen)
    .map((each) => `${each.name} cannot show its name: it is ${each.unseen}.`);
  toast(unseen.join(" ") || `Look at the sign: it shows its name for ${seconds} seconds.`, {
    trouble: unseen.length > 0,
  });
}

/**
 * @param {Target} first
 * @returns {View}
 */
export function createSettings(first) {
  let target = first;
  const steps = stepsOf(target);
  const power = make("input", {type: "checkbox", role: "switch"});
  const slider = make("input", {type: "range", min: 1, max: steps});
  const night = nightView(target);
  /** @type {(settings: object) => Promise<boolean>} */
  const set = (settings) => attempt(() => call("display.set", {display: target.name, settings}));

  // A brightness of 0 is as dark as off, and some models have no slider to undo it.
  power.onchange = () =>
    set({
      power: power.checked,
      brightness: power.checked && displaysOf(target).some(({brightness}) => brightness === 0) ? 100 : undefined,
    });
  slider.onchange = () => set({brightness: toPercent(slider.value, steps)});
  return {
    element: make(
      "section",
      {class: "settings"},
      make("h3", {}, "Settings"),
      make(
        "div",
        {class: "card"},
        make(
          "div",
          {class: "spread"},
          make("label", {class: "tick"}, power, "Switched on"),
          button("", () => attempt(() => identify(target.name)), "Identify")
        ),
        ...(steps > 1 ? [labelled("Brightness", slider).element] : []),
        night.element
      )
    ),
    update(now) {
      target = now;
      power.checked = displaysOf(now).some((display) => display.power && display.brightness > 0);
      if (!slider.matches(":active, :focus-visible")) {
        slider.value = toStep(leaderOf(now).brightness, steps);
      }
      night.update(now);
    },
  };
}
