// The dialog that asks for an API key or a document's password.

import { button, h } from "../dom.js";

/**
 * Gives what was typed, or nothing where the dialog was dismissed.
 * @param {string} name
 * @param {string} reason
 * @param {AbortSignal} signal Dismisses it.
 * @returns {Promise<string | undefined>}
 */
export function askSecret(name, reason, signal) {
  const dismiss = () => dialog.close();
  const input = h("input", { type: "password", required: true, autocomplete: "off", "aria-label": name });
  const submit = h("button", { class: "primary", value: "given" }, "Continue");
  const form = h(
    "form",
    { method: "dialog" },
    h("h2", {}, name),
    h("p", {}, reason),
    input,
    h("p", { class: "muted" }, "It is sent only to this service, and forgotten when you leave the page."),
    h("div", { class: "actions" }, button("Cancel", dismiss), submit),
  );
  const dialog = h("dialog", { "aria-label": name }, form);
  document.body.append(dialog);
  dialog.showModal();
  signal.addEventListener("abort", dismiss);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      signal.removeEventListener("abort", dismiss);
      dialog.remove();
      resolve(dialog.returnValue === submit.value ? input.value : undefined);
    });
  });
}
