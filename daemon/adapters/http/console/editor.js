// The dialog in which an item is made or changed. Nothing reaches a sign before Publish, and the
// draft outlasts a lost connection and a reload of the page.

import {asRefusal} from "./api.js";
import {button, make, write} from "./dom.js";
import {choice} from "./fields.js";
import {addItem, changeItem} from "./items.js";
import {kindOf} from "./kinds.js";
import {Preview} from "./preview.js";
import {scheduleFields, scheduleHint, turnFields} from "./schedule.js";
import {findTarget, refresh, site} from "./site.js";
import {judgeItem} from "./standing.js";
import {toast} from "./toast.js";
import {describeSchedule, sentence} from "./words.js";

/**
 * `before` is the screen as it was, unless it is new.
 * @typedef {{target: string, name: string, screen: import("./types.js").Screen,
 *   before?: import("./types.js").Screen, touched?: boolean}} Draft
 * @typedef {import("./fields.js").Field} Field
 */

const TYPING_MS = 150;

/** @type {Editor | null} */
let current = null;

/** @type {(fields: Field[]) => HTMLElement} */
const grid = (fields) => make("div", {class: "fields"}, ...fields.map(({element}) => element));

class Editor {
  /**
   * @param {Draft} draft
   * @param {import("./types.js").Target} target
   */
  constructor(draft, target) {
    const {screen} = draft;
    const kind = kindOf(screen);
    const content = kind.fields(screen, () => this.target);
    const schedule = scheduleFields(screen);
    const rest = [...turnFields(screen), ...this.targetFields(draft)];
    const title = `${draft.before ? "Edit" : "New"} ${kind.title.toLowerCase()}`;

    this.draft = draft;
    this.target = target;
    this.timer = 0;
    this.busy = false;
    this.stalled = false;
    this.fields = [...content, ...schedule, ...rest];
    /** @type {Set<Field>} Those that have been used. The others do not complain before Publish. */
    this.used = new Set();
    this.preview = new Preview(target);
    this.stage = make(
      "div",
      {class: "stage", role: "group", "aria-label": "Preview", tabindex: 0},
      this.preview.element
    );
    this.when = make("b");
    this.trouble = make("p", {class: "error", role: "alert"});
    this.lost = make("p", {class: "error", role: "status"});
    this.details = make(
      "details",
      {open: Boolean(screen.when)},
      make("summary", {}, "When: ", this.when),
      make("p", {class: "hint"}, scheduleHint()),
      grid(schedule)
    );
    const form = make(
      "form",
      {novalidate: true},
      make("h2", {}, title),
      this.stage,
      make(
        "div",
        {class: "body"},
        content.length > 0
          ? grid(content)
          : make(
              "p",
              {class: "hint"},
              "Its layout was made elsewhere, and stays as it is. You can change when it shows."
            ),
        this.details,
        grid(rest)
      ),
      make(
        "div",
        {class: "foot"},
        this.lost,
        this.trouble,
        button("", () => this.cancel(), "Cancel"),
        make("button", {class: "primary"}, "Publish")
      )
    );
    this.dialog = make("dialog", {id: "editor", "aria-label": title}, form);

    form.oninput = form.onchange = ({target: control}) => this.changed(control);
    form.onsubmit = (event) => {
      event.preventDefault();
      this.publish();
    };
    // People end a line with Enter, which a browser would take for a press of Publish.
    form.onkeydown = (event) => {
      const {key, isComposing, target: control} = event;
      if (key === "Enter" && !isComposing && control instanceof HTMLInputElement && control.type !== "file") {
        event.preventDefault();
      }
    };
    this.dialog.onclose = () => current === this && this.cancel();
    document.body.append(this.dialog);
    this.dialog.showModal();
    this.fields[0].control.focus();
    this.save();
    this.look();
  }

  /**
   * @param {Draft} draft
   * @returns {Field[]}
   */
  targetFields(draft) {
    const choices = site.targets.map(({name, title}) => [name, title]);
    return draft.before || !site.list || site.list.displays.length < 2
      ? []
      : [
          choice("Show it on", choices, draft.target, (name) => {
            this.target = findTarget(name) || this.target;
            draft.target = this.target.name;
            this.preview.stop();
            this.preview = new Preview(this.target);
            this.stage.replaceChildren(this.preview.element);
          }),
        ];
  }

  save() {
    write(this.when, describeSchedule(this.draft.screen.when));
    try {
      sessionStorage.setItem("draft", JSON.stringify(this.draft));
    } catch (error) {
      // It is too large to store, but is still on the page.
      sessionStorage.removeItem("draft");
    }
  }

  /** @param {EventTarget | null} control */
  changed(control) {
    this.fields
      .filter(({element}) => control instanceof Node && element.contains(control))
      .forEach((field) => this.used.add(field));
    this.draft.touched = true;
    this.save();
    this.timer = this.timer || setTimeout(() => this.look(), TYPING_MS);
  }

  /** Previews the draft, which also has the daemon check it. */
  look() {
    const {screen} = this.draft;
    const sound = this.fields.every((field) => !field.check());
    this.timer = 0;
    this.explain(null);
    this.preview.stop();
    // A mistake in the schedule is no reason to go without a picture.
    if (screen.image !== "") {
      this.preview.play(sound ? screen : {...screen, when: undefined, dwell: 1}, (refusal) => {
        this.stalled = refusal !== null && refusal.code === "unreachable";
        this.explain(this.stalled ? null : refusal);
      });
    }
  }

  /**
   * Puts each error beside its field, and returns the first field that has one.
   * @param {import("./api.js").Refusal | null} refusal
   * @returns {Field | undefined}
   */
  explain(refusal) {
    const path = refusal ? refusal.path.replace(/^\/(screen\/)?(widgets\/0\/)?/, "") : "";
    const blamed = this.fields.find(({keys}) => keys.some((key) => path === key || path.startsWith(key + "/")));
    const message = refusal ? sentence(refusal.message) : "";
    write(this.trouble, blamed ? "" : message);
    return this.fields.filter((field) => {
      const trouble = (this.used.has(field) && field.check()) || (field === blamed && !field.check() ? message : "");
      field.say(trouble);
      return trouble;
    })[0];
  }

  /** @param {Field | undefined} field */
  visit(field) {
    if (field) {
      this.details.open = this.details.open || this.details.contains(field.element);
      field.control.focus();
    }
  }

  /** @returns {Promise<void>} */
  async publish() {
    const {target, name, screen, before} = this.draft;
    this.used = new Set(this.fields);
    const faulty = this.explain(null);
    if (faulty || this.busy) {
      this.visit(faulty);
      return;
    }
    this.busy = true;
    try {
      await (before
        ? changeItem(target, name, before, screen)
        : addItem(findTarget(target) || this.target, name, screen));
    } catch (error) {
      this.visit(this.explain(asRefusal(error)));
      return;
    } finally {
      this.busy = false;
    }
    const {published} = kindOf(screen);
    this.close();
    // The item is up whether or not this works, and its row says what it lacks.
    await (published && published(screen, before).catch(() => {}));
    location.hash = `#/sign/${encodeURIComponent(target)}`;
    await refresh();
    const {text, tone} = judgeItem(findTarget(target) || this.target, {name, screen});
    toast(`Published${tone === "warn" ? ", but" : ", and"} it is ${text.charAt(0).toLowerCase()}${text.slice(1)}.`, {
      trouble: tone === "warn",
    });
  }

  cancel() {
    const {draft} = this;
    this.close();
    if (draft.touched) {
      toast("Your draft was thrown away.", {undo: async () => resume(draft)}).classList.add("passing");
    }
  }

  close() {
    current = null;
    clearTimeout(this.timer);
    sessionStorage.removeItem("draft");
    this.preview.stop();
    this.dialog.close();
    this.dialog.remove();
  }

  follow() {
    write(this.lost, site.link === "lost" ? "The connection is lost. Your draft is kept." : "");
    if (site.link === "live" && this.stalled) {
      this.stalled = false;
      this.look();
    }
    this.stalled = this.stalled || site.link === "lost";
  }
}

/** @param {Draft} draft */
function resume(draft) {
  const target = findTarget(draft.target);
  if (target && !current) {
    current = new Editor(draft, target);
  }
}

/**
 * With no name, it is a new item. It gets its name now, so that to publish twice is harmless.
 * @param {{target: string, name?: string, screen: import("./types.js").Screen}} item
 */
export function openEditor({target, name, screen}) {
  resume({
    target,
    name: name || `${kindOf(screen).name}-${Date.now().toString(36)}`,
    screen: JSON.parse(JSON.stringify(screen)),
    before: name ? screen : undefined,
  });
}

/** Follows the connection, and takes up a draft that a reload or the need to sign in has interrupted. */
export function updateEditor() {
  const stored = sessionStorage.getItem("draft");
  if (current && site.link === "locked") {
    current.close();
    sessionStorage.setItem("draft", stored || "");
  } else if (current) {
    current.follow();
  } else if (stored && site.link === "live") {
    resume(JSON.parse(stored));
  }
}
