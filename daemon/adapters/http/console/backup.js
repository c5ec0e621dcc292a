// Saving all that is stored to a file, and putting it back.

import {asRefusal, request} from "./api.js";
import {button, make} from "./dom.js";
import {labelled} from "./fields.js";
import {refresh, signTime} from "./site.js";
import {attempt, toast} from "./toast.js";

const DOWNLOAD_MS = 60000;

/** @returns {Promise<Blob>} */
const fetchBackup = async () => (await request("GET", "backup")).blob();

/** @returns {Promise<void>} */
async function download() {
  const name = `signs-${signTime().toISOString().slice(0, 10)}.json`;
  const address = URL.createObjectURL(await fetchBackup());
  make("a", {href: address, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_MS);
  toast(`Downloading ${name}.`);
}

/**
 * @param {File} file
 * @returns {Promise<void>}
 */
async function restore(file) {
  const before = await fetchBackup();
  const {kept} = await (await request("PUT", "backup", file)).json();
  toast(`The backup is restored.${kept ? ` ${kept} of its items cannot be shown on these signs.` : ""}`, {
    undo: () => request("PUT", "backup", before),
  });
  await refresh();
}

/** @returns {{element: HTMLElement, update: () => Promise<void>}} */
export function createBackup() {
  const picker = make("input", {type: "file", accept: ".json,application/json"});
  const field = labelled("Backup file", picker);
  const form = make(
    "form",
    {class: "card fields"},
    make("h3", {}, "Restore"),
    make("p", {}, "This replaces every playlist, setting and value with those in the file."),
    field.element,
    make("button", {}, "Restore this backup")
  );
  form.onsubmit = async (event) => {
    const [file] = picker.files || [];
    event.preventDefault();
    field.say(
      !file
        ? "Choose a backup file."
        : await restore(file).then(
            () => "",
            (error) => {
              const {code, message} = asRefusal(error);
              return code === "unreachable"
                ? message
                : `That file cannot be restored, and nothing has changed: ${message}.`;
            }
          )
    );
  };
  return {
    element: make(
      "div",
      {class: "narrow"},
      make("h2", {tabindex: -1}, "Backup"),
      make(
        "div",
        {class: "card fields"},
        make("h3", {}, "Save"),
        make("p", {}, "One file holds the playlists, pictures, settings and values of all your signs."),
        button("primary", () => attempt(download), "Download a backup")
      ),
      form
    ),
    async update() {},
  };
}
