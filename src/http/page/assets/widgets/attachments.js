// Buttons that open a file inside the chosen one, as if it had been sent alone.

import { button, h } from "../dom.js";
import { counted } from "../wording.js";
import { inBatches } from "./batches.js";

/** @import { Heading } from "../answers.js" */

const CHOSEN = "attachment-chosen";
const BUTTONS_AT_ONCE = 50;

/**
 * @param {string} name
 * @param {string} [choice] What the option `attachment` calls it.
 */
export function attachmentButton(name, choice = name) {
  const element = button(name, () => element.dispatchEvent(new CustomEvent(CHOSEN, { bubbles: true, detail: choice })));
  element.dir = "auto";
  return element;
}

/** @type {(around: HTMLElement, listener: (choice: string) => void) => void} */
export function onAttachmentChosen(around, listener) {
  around.addEventListener(CHOSEN, (event) => event instanceof CustomEvent && listener(event.detail));
}

/**
 * Gives each its name, or its number where the name would choose another.
 * @template {{name: string}} Attachment
 * @param {Attachment[]} attachments All of a file's, in order.
 */
export function withChoices(attachments) {
  /** @type {Map<string, number>} */
  const uses = new Map();
  for (const { name } of attachments) uses.set(name, (uses.get(name) ?? 0) + 1);
  return attachments.map((attachment, index) => {
    const isClear = uses.get(attachment.name) === 1 && /\D/.test(attachment.name);
    return { ...attachment, choice: isClear ? attachment.name : String(index + 1) };
  });
}

/**
 * The attachments that stand in the text, folded away. Nothing where there are none.
 * @param {Heading[]} nodes
 */
export function foldedAttachments(nodes) {
  /** @type {(node: Heading) => {name: string}[]} */
  const outermost = ({ attachment, children }) => (attachment ? [attachment] : children.flatMap(outermost));
  const attachments = withChoices(nodes.flatMap(outermost));
  if (attachments.length === 0) return undefined;
  const list = h("div", { class: "controls" });
  const more = inBatches(list, attachments, BUTTONS_AT_ONCE, ({ name, choice }) => attachmentButton(name, choice));
  return h(
    "details",
    { class: "attachments" },
    h("summary", {}, counted(attachments.length, "attachment")),
    list,
    more,
  );
}
