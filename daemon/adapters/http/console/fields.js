// The controls of a form, each with its label and a place for its error. A control writes only when
// it is used, so a value that it cannot show is left as it was.

import {make, newId, write} from "./dom.js";

/**
 * `keys` are the daemon's names for what it sets. `check` gives the trouble in words, or "".
 * @typedef {{hint?: string, keys?: string[], check?: () => string}} Options
 * @typedef {{element: HTMLElement, control: HTMLElement, keys: string[], check: () => string,
 *   say: (trouble: string) => void}} Field
 */

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} control
 * @param {Options} options
 * @returns {Field}
 */
export function asField(element, control, {hint = "", keys = [], check = () => ""}) {
  const help = make("p", {class: "hint", id: newId()}, hint);
  const error = make("p", {class: "error", id: newId(), role: "alert"});
  control.setAttribute("aria-describedby", `${help.id} ${error.id}`);
  element.append(help, error);
  return {
    element,
    control,
    keys,
    check: () =>
      control instanceof HTMLInputElement && control.validity.badInput ? "Finish this, or clear it." : check(),
    say(trouble) {
      write(error, trouble);
      control.setAttribute("aria-invalid", String(Boolean(trouble)));
    },
  };
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Options} [options]
 * @returns {Field}
 */
export function labelled(label, control, options = {}) {
  control.id = newId();
  return asField(make("div", {class: "field"}, make("label", {for: control.id}, label), control), control, options);
}

/**
 * @param {string} label
 * @param {Record<string, string | number>} attributes those of an input, or with `rows` of a textarea
 * @param {string} value
 * @param {(value: string) => void} set
 * @param {Options} [options]
 * @returns {Field}
 */
export function entry(label, attributes, value, set, options = {}) {
  const control = attributes.rows ? make("textarea", attributes) : make("input", {autocomplete: "off", ...attributes});
  control.value = value;
  control.oninput = () => set(control.value);
  return labelled(
    label,
    control,
    control.value === value ? options : {...options, hint: `Unless you change it: ${value}`}
  );
}

/**
 * @param {string} label
 * @param {string[][]} choices each a value and its words
 * @param {string} value
 * @param {(value: string) => void} set
 * @param {Options} [options]
 * @returns {Field}
 */
export function choice(label, choices, value, set, options) {
  const all = choices.some(([known]) => known === value) ? choices : [...choices, [value, "As it is"]];
  const control = make("select", {}, ...all.map(([each, words]) => make("option", {value: each}, words)));
  control.value = value;
  control.oninput = control.onchange = () => set(control.value);
  return labelled(label, control, options);
}

/**
 * @param {string} label
 * @param {boolean} value
 * @param {(value: boolean) => void} set
 * @returns {Field}
 */
export function tick(label, value, set) {
  const control = make("input", {type: "checkbox", checked: value});
  control.oninput = () => set(control.checked);
  return asField(make("div", {class: "field"}, make("label", {class: "tick"}, control, label)), control, {});
}

/**
 * Sets a field of a screen. Nothing, or false, is said by leaving it out.
 * @param {import("./types.js").Screen} object
 * @param {string} key
 * @returns {(value: unknown) => void}
 */
export const setter = (object, key) => (value) => {
  if (value === "" || value === false || value === undefined) {
    delete object[key];
  } else {
    object[key] = value;
  }
};

/**
 * Marks two fields to stand side by side.
 * @param {...Field} fields
 * @returns {Field[]}
 */
export function pair(...fields) {
  fields.forEach(({element}) => element.classList.add("half"));
  return fields;
}
