// The options that change the text, under the names that the API gives them.

import { h } from "../dom.js";
import { field } from "./blocks.js";

/** @import { Options } from "../upload.js" */

/** Each with its choices, or with an example of what to type. */
const OPTIONS = {
  inferStructure: ["true", "false"],
  mainContent: ["true", "false"],
  includeHidden: ["true", "false"],
  includeAttachments: ["true", "false"],
  fillMerged: ["true", "false"],
  pageMarkers: ["true", "false"],
  ocr: ["auto", "always", "never"],
  ocrImages: ["true", "false"],
  ocrLanguages: "deu,eng",
  pages: "4-6",
  attachment: "name or 1",
};

/** @param {(options: Options) => void} onChange Given those that were set. */
export function optionsForm(onChange) {
  const controls = Object.entries(OPTIONS).map(([name, choices]) => {
    if (typeof choices === "string") return h("input", { name, placeholder: choices });
    const listed = choices.map((choice) => h("option", {}, choice));
    return h("select", { name }, h("option", { value: "" }, "default"), listed);
  });
  const fields = controls.map((control) => field(control.name, control));
  const summary = h("summary", {}, "Options");
  const element = h("details", { class: "options" }, summary, h("div", { class: "controls" }, fields));
  function changed() {
    const set = controls.filter(({ value }) => value.trim()).map(({ name, value }) => [name, value.trim()]);
    summary.textContent = set.length > 0 ? `Options (${set.length} set)` : "Options";
    onChange(Object.fromEntries(set));
  }
  element.addEventListener("change", changed);
  return {
    element,
    /** @type {(name: keyof typeof OPTIONS, value: string) => void} */
    set(name, value) {
      for (const control of controls) if (control.name === name) control.value = value;
      changed();
    },
  };
}
