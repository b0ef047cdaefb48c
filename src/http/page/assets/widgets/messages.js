// What the service says went wrong, was left out or was guessed.

import { h } from "../dom.js";
import { counted, joined } from "../wording.js";
import { inBatches } from "./batches.js";
import { note } from "./blocks.js";

/** @import { LeftOut, Message, Problem } from "../answers.js" */
/** @import { Child } from "../dom.js" */

const MESSAGES_AT_ONCE = 20;

/**
 * @param {Problem} problem
 * @param {Child} [action]
 */
export function problemCard({ detail, code, requestId }, action) {
  const facts = joined(code, requestId && `request ${requestId}`);
  const words = h("div", {}, h("p", {}, detail), facts && h("code", {}, facts));
  return h("div", { class: "problem", role: "alert" }, words, action);
}

/** @param {Message[]} messages */
export function messageList(messages) {
  const list = h("ul", { class: "messages" });
  const more = inBatches(list, messages, MESSAGES_AT_ONCE, ({ type, code, message, page, file }) => {
    const place = joined(file, page !== undefined && `page ${page}`);
    const text = h("span", {}, message, place && h("span", { class: "muted" }, ` (${place})`));
    return h("li", {}, h("code", { class: `badge ${type}` }, code), text);
  });
  return h("div", {}, list, more);
}

/**
 * The same list folded away, for a view whose subject is something else. Nothing where it is empty.
 * @param {Message[]} messages
 */
export function foldedMessages(messages) {
  if (messages.length === 0) return undefined;
  const codes = [...new Set(messages.map(({ code }) => code))].join(", ");
  const summary = h("summary", {}, `${counted(messages.length, "message")}: ${codes}`);
  return h("details", { class: "folded" }, summary, messageList(messages));
}

/**
 * A line about what a view shows, with the answer's messages beside it.
 * @param {string} text
 * @param {Message[]} messages
 * @param {...Child} more
 */
export const caption = (text, messages, ...more) =>
  h("div", { class: "caption" }, note(text), foldedMessages(messages), more);

/**
 * All that an answer about many files says of them.
 * @param {LeftOut} answer
 * @returns {Message[]}
 */
export function messagesOf({ errors, skipped = [], messages = [] }) {
  /** @type {(type: Message["type"], code: string, message: string, file: string) => Message} */
  const entry = (type, code, message, file) => ({ type, code, message, file });
  return [
    ...errors.map(({ code, detail, file }) => entry("error", code, detail, file)),
    ...skipped.map(({ reason, path }) => entry("warning", "skipped", reason, path)),
    ...messages,
  ];
}
