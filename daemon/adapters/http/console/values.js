// The daemon's variables: a queue number, a price, today's soup.

import {asRefusal, call} from "./api.js";
import {button, make, reconcile, write} from "./dom.js";
import {labelled, pair} from "./fields.js";
import {mayDraw, refresh} from "./site.js";
import {attempt} from "./toast.js";
import {sentence} from "./words.js";

/** @typedef {import("./types.js").Variable} Variable */

/**
 * A number only if it would be shown as it was typed: 3.50 and 007 stay text.
 * @param {string} text
 * @returns {string | number}
 */
const toValue = (text) => (Number.isFinite(Number(text)) && String(Number(text)) === text.trim() ? Number(text) : text);

/**
 * @param {HTMLFormElement} form
 * @param {import("./fields.js").Field} field where an error goes
 * @param {() => {name: string, value: unknown}} read
 */
function setOnSubmit(form, field, read) {
  form.onsubmit = async (event) => {
    event.preventDefault();
    const trouble =
      field.check() ||
      (await call("var.put", read()).then(
        () => "",
        (error) => sentence(asRefusal(error).message)
      ));
    field.say(trouble);
    if (!trouble) {
      form.reset();
      await refresh();
    }
  };
}

/**
 * @param {Variable} variable
 * @returns {import("./types.js").View<Variable>}
 */
function createValue({name}) {
  const shown = make("output", {"aria-label": name});
  const input = make("input", {autocomplete: "off"});
  const field = labelled(`New value for ${name}`, input, {check: () => (input.value ? "" : "Type the new value.")});
  const form = make("form", {class: "inline"}, field.element, make("button", {}, "Set"));
  const [less, more] = [-1, 1].map((value) =>
    button(value > 0 ? "primary" : "", () => attempt(() => call("var.add", {name, value})), value > 0 ? "+1" : "−1")
  );
  const counter = make("div", {class: "counter", role: "group", "aria-label": `Count ${name}`}, less, more);
  setOnSubmit(form, field, () => ({name, value: toValue(input.value)}));
  return {
    element: make(
      "li",
      {class: "card value"},
      make("h3", {}, name),
      make("div", {class: "spread"}, shown, counter),
      form
    ),
    update({value, fed}) {
      const isPlain = typeof value !== "object" || value === null;
      write(shown, isPlain ? String(value) : JSON.stringify(value).slice(0, 300));
      shown.classList.toggle("long", String(shown.textContent).length > 10);
      counter.hidden = !mayDraw() || fed || !/^-?\d+$/.test(isPlain ? String(value) : "");
      // A line of text in the place of a program's record would break the screens that show it.
      form.hidden = !mayDraw() || fed || !isPlain;
    },
  };
}

/** @returns {{element: HTMLElement, update: () => Promise<void>}} */
export function createValues() {
  /** @type {Variable[]} */
  let variables = [];
  let fetches = 0;
  const list = make("ul", {class: "cards"});
  const [name, value] = [make("input", {placeholder: "queue", autocapitalize: "off"}), make("input", {value: "0"})];
  const named = labelled("Name", name, {
    check: () =>
      !/^\w[\w-]*$/.test(name.value.trim())
        ? "Use one word without accents, such as queue."
        : variables.some((each) => each.name === name.value.trim())
          ? "There is one of that name already."
          : "",
  });
  const form = make(
    "form",
    {class: "card fields"},
    make("h3", {}, "New value"),
    ...pair(named, labelled("Starts as", value)).map(({element}) => element),
    make("button", {}, "Add value")
  );
  setOnSubmit(form, named, () => ({name: name.value.trim(), value: toValue(value.value)}));
  return {
    element: make(
      "div",
      {class: "narrow"},
      make("h2", {tabindex: -1}, "Values"),
      make(
        "p",
        {class: "hint"},
        "A value is something that changes often, such as a queue number. Add a Value to a playlist to show it."
      ),
      list,
      form
    ),
    async update() {
      const mine = ++fetches;
      const result = await call("var.list").catch(() => null);
      form.hidden = !mayDraw();
      if (result && mine === fetches) {
        variables = result.vars.map((/** @type {Variable} */ each) => ({
          ...each,
          fed: Object.keys(result.feeds).includes(each.name),
        }));
        reconcile(list, variables, (variable) => variable.name, createValue);
      }
    },
  };
}
