// The form for a variable's value, with words round it.

import {asRefusal, call} from "./api.js";
import {make, newId} from "./dom.js";
import {entry} from "./fields.js";
import {site} from "./site.js";
import {FITTED} from "./style.js";

const TEMPLATE = /^((?:[^{}]|\{\{|\}\})*)\{([^{}|:]*)([^{}]*)\}((?:[^{}]|\{\{|\}\})*)$/;

/** @type {(text: string) => string} */
const escape = (text) => text.replace(/[{}]/g, "$&$&");

/** @type {(text: string) => string} */
const unescape = (text) => text.replace(/([{}])\1/g, "$1");

/**
 * `rest` is a number format or a stand-in, which the form keeps.
 * @param {string} template
 * @returns {{before: string, name: string, rest: string, after: string}}
 */
function split(template) {
  const [, before = "", name = "", rest = "", after = ""] = TEMPLATE.exec(template) || [];
  return {before: unescape(before), name, rest, after: unescape(after)};
}

/**
 * @param {HTMLElement} control
 * @returns {HTMLElement}
 */
function suggestNames(control) {
  const names = make("datalist", {id: newId()});
  control.setAttribute("list", names.id);
  call("var.list").then(
    ({vars}) => {
      for (const {name} of vars) {
        names.append(make("option", {value: name}));
      }
    },
    () => {}
  );
  return names;
}

/** @type {import("./kinds.js").Kind} */
export const valueKind = {
  name: "value",
  title: "Value",
  fits: (screen) => typeof screen.template === "string" && TEMPLATE.test(screen.template),
  fresh: () => ({template: `Now serving {${(site.caller.vars || ["queue"])[0]}|--}`, ...FITTED}),
  words({template}) {
    const {before, name, after} = split(template);
    return `${before}[${name}]${after}`;
  },
  async published({template}, before) {
    const {name} = split(template);
    // A name that was there already may be one that a program has yet to set.
    if (before && split(before.template).name === name) {
      return;
    }
    await call("var.get", {name}).catch(
      (error) => asRefusal(error).code === "unknown_var" && call("var.add", {name, value: 0})
    );
  },
  fields(screen) {
    const parts = split(screen.template);
    /** @type {(change: object) => void} */
    const set = (change) => {
      const {before, name, rest, after} = Object.assign(parts, change);
      screen.template = `${escape(before)}{${name.replace(/[{}|:]/g, "")}${rest}}${escape(after)}`;
    };
    const named = entry("Name of the value", {autocapitalize: "off"}, parts.name, (name) => set({name: name.trim()}), {
      keys: ["template"],
      hint: "A new one starts at 0. Change it under Values.",
      check: () => (/^\w[^\s{}|:]*$/.test(parts.name) ? "" : "Use one word without accents, such as queue."),
    });
    named.element.append(suggestNames(named.control));
    return [
      entry("Words before it", {}, parts.before.trimEnd(), (text) =>
        set({before: text.replace(/[\p{L}\p{N}:]$/u, "$& ")})
      ),
      named,
      entry("Words after it", {}, parts.after.trimStart(), (text) => set({after: text.replace(/^\p{L}/u, " $&")})),
    ];
  },
};
