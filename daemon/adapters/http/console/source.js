// The dialog in which a technician edits a screen's JSON.

import {asRefusal, call} from "./api.js";
import {button, make} from "./dom.js";
import {labelled} from "./fields.js";
import {refresh} from "./site.js";
import {FILES} from "./words.js";

/**
 * @param {string} title
 * @param {import("./types.js").Screen} screen
 * @param {string} method
 * @param {{display: string, name?: string, client?: string}} key
 */
export function openSource(title, screen, method, key) {
  const text = make(
    "textarea",
    {class: "code", rows: 14, spellcheck: "false", autocapitalize: "off"},
    JSON.stringify(screen, null, 2)
  );
  const field = labelled("The screen’s JSON", text);
  const warning =
    key.client !== FILES
      ? []
      : [
          make(
            "p",
            {class: "notice"},
            "This screen comes from a file. A change here lasts only until the next reload or restart; to keep it, edit the file."
          ),
        ];
  const dialog = make("dialog", {id: "source", "aria-label": title});
  const form = make(
    "form",
    {},
    make("h2", {}, title),
    make("div", {class: "body"}, ...warning, field.element),
    make(
      "div",
      {class: "foot"},
      button("", () => dialog.close(), "Cancel"),
      make("button", {class: "primary"}, "Publish")
    )
  );

  form.onsubmit = async (event) => {
    event.preventDefault();
    try {
      await call(method, {...key, screen: JSON.parse(text.value)});
      dialog.close();
      await refresh();
    } catch (error) {
      const {message, path} = asRefusal(error);
      field.say(message + (path ? ` (at ${path})` : ""));
    }
  };
  dialog.onclose = () => dialog.remove();
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
}
