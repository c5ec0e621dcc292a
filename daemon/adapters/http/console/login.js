// Asking for a token.

import {asRefusal, call, setToken} from "./api.js";
import {make} from "./dom.js";
import {labelled} from "./fields.js";
import {follow} from "./site.js";

/** @returns {{element: HTMLElement, update: () => Promise<void>}} */
export function createLogin() {
  const input = make("input", {type: "password", autocomplete: "current-password"});
  const field = labelled("Token", input, {hint: "Whoever set up the signs can give you one."});
  const lasting = make("input", {type: "checkbox"});
  const submit = make("button", {class: "primary"}, "Sign in");
  const form = make(
    "form",
    {id: "login", class: "narrow card fields"},
    make("h2", {}, "Sign in"),
    field.element,
    make("label", {class: "tick"}, lasting, "Stay signed in on this device"),
    submit
  );

  form.onsubmit = async (event) => {
    const token = input.value.trim();
    event.preventDefault();
    setToken(/^[!-~]+$/.test(token) ? token : "", lasting.checked);
    submit.disabled = true;
    try {
      await call("display.list");
      follow();
    } catch (error) {
      const {code, message} = asRefusal(error);
      field.say(code === "unauthorized" ? "That token is not known. Check it and try again." : message);
      setToken("", false);
      submit.disabled = false;
      input.select();
    }
  };
  return {element: form, update: async () => input.focus()};
}
