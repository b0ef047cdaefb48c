// The small pieces that views are laid out with.

import { h } from "../dom.js";
import { number } from "../wording.js";
import { inBatches } from "./batches.js";

/** @import { Child } from "../dom.js" */

const ROWS_AT_ONCE = 100;

/**
 * @param {string} title
 * @param {...(Child | Child[])} content
 */
export const section = (title, ...content) => h("section", { class: "block" }, h("h2", {}, title), ...content);

/** @param {string} text */
export const note = (text) => h("p", { class: "muted" }, text);

/**
 * @param {string} name
 * @param {HTMLElement} control
 */
export const field = (name, control) => h("label", { class: "field" }, h("span", {}, name), control);

/**
 * @param {Record<string, string | number>} values By their names.
 * @param {"figures" | "properties"} look
 */
export function namedValues(values, look) {
  const pairs = Object.entries(values).map(([name, value]) =>
    h("div", {}, h("dt", {}, name), h("dd", { dir: "auto" }, typeof value === "number" ? number(value) : value)),
  );
  return h("dl", { class: look }, pairs);
}

/**
 * A table that scrolls sideways where it is wide, and is drawn in batches where it is long.
 * @template Row
 * @param {HTMLElement[] | undefined} head
 * @param {Row[]} rows
 * @param {(row: Row) => Child[]} cellsOf
 */
export function table(head, rows, cellsOf) {
  const body = h("tbody");
  const more = inBatches(body, rows, ROWS_AT_ONCE, (row) => h("tr", {}, cellsOf(row)));
  const grid = h("table", {}, head && h("thead", {}, h("tr", {}, head)), body);
  return h("div", {}, h("div", { class: "table" }, grid), more);
}

/**
 * A table with a row for each record. A column of numbers is aligned right.
 * @template Row
 * @param {Row[]} rows
 * @param {Record<string, (row: Row) => Child | Child[] | number>} columns By their headings.
 */
export function records(rows, columns) {
  const head = Object.entries(columns).map(([name, valueOf]) =>
    h("th", { scope: "col", class: rows[0] !== undefined && typeof valueOf(rows[0]) === "number" && "number" }, name),
  );
  /** @param {Child | Child[] | number} value */
  const cell = (value) =>
    typeof value === "number" ? h("td", { class: "number" }, number(value)) : h("td", {}, value);
  return table(head, rows, (row) => Object.values(columns).map((valueOf) => cell(valueOf(row))));
}
