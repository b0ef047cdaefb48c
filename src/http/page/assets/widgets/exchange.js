// A request as its curl command, and its answer as JSON.

import { button, h } from "../dom.js";
import { joined, number, size } from "../wording.js";

/** @import { Exchange } from "../upload.js" */

/** More JSON than this is slow to lay out and too long to read; the download holds all of it. */
const SHOWN_CHARACTERS = 60_000;
const JSON_KEY = /^( *"(?:[^"\\\n]|\\.)*"):/m;
const CONFIRMATION_MILLISECONDS = 1500;

/** @param {Exchange} exchange */
export function exchangeCard(exchange) {
  const command = h("code", {}, exchange.command);
  const body = new Blob([exchange.body], { type: "application/json" });
  const figures = h("span", { class: "muted" }, joined(size(body.size), `${number(exchange.milliseconds)} ms`));
  const details = h("details", {}, h("summary", {}, "JSON ", figures));
  details.addEventListener("toggle", () => details.append(...answer(exchange, body)), { once: true });
  return h("div", { class: "exchange" }, h("div", { class: "command" }, command, copyButton(command)), details);
}

/**
 * @param {Exchange} exchange
 * @param {Blob} body
 */
function answer(exchange, body) {
  const text = JSON.stringify(exchange.answer, null, 2);
  const parts = text.slice(0, SHOWN_CHARACTERS).split(JSON_KEY);
  const marked = parts.map((part, index) => (index % 2 ? h("span", { class: "key" }, `${part}:`) : part));
  const note = text.length > SHOWN_CHARACTERS && h("span", { class: "muted" }, "Only the beginning is shown.");
  const download = button("Download", () => save(body, `${exchange.url.pathname.split("/").at(-1)}.json`));
  return [h("pre", { tabindex: 0 }, marked), h("div", { class: "actions" }, note, download)];
}

/**
 * @param {Blob} body
 * @param {string} name
 */
function save(body, name) {
  const href = URL.createObjectURL(body);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}

/** @param {HTMLElement} source */
function copyButton(source) {
  const copy = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(source.textContent);
      copy.textContent = "Copied";
    } catch {
      // A page that came over plain HTTP from another machine has no clipboard.
      getSelection()?.selectAllChildren(source);
      copy.textContent = "Selected";
    }
    setTimeout(() => (copy.textContent = "Copy"), CONFIRMATION_MILLISECONDS);
  });
  copy.ariaLive = "polite";
  return copy;
}
