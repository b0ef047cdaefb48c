// The heading tree, as the ARIA tree pattern has it: one tab stop, arrow keys within.

import { h } from "../dom.js";
import { inGroups } from "./batches.js";

/** @import { PlacedHeading } from "./text.js" */

/**
 * @param {PlacedHeading[]} headings In reading order.
 * @param {(heading: PlacedHeading) => string} placeOf
 * @param {(index: number) => void} onSelect
 */
export function headingTree(headings, placeOf, onSelect) {
  const rows = headings.map((heading, index) => row(heading, placeOf(heading), index));
  const tree = h("div", { class: "tree", role: "tree", tabindex: 0, "aria-label": "Headings" }, inGroups(rows));
  let selected = -1;

  /** @param {number} index Nothing happens where there is no such row. */
  function select(index) {
    const next = rows[index];
    if (!next) return;
    rows[selected]?.removeAttribute("aria-selected");
    selected = index;
    next.ariaSelected = "true";
    tree.setAttribute("aria-activedescendant", next.id);
    next.scrollIntoView({ block: "nearest" });
    onSelect(index);
  }

  /** @param {HTMLElement} parent */
  function toggle(parent) {
    parent.ariaExpanded = String(parent.ariaExpanded === "false");
    let closedDepth = Infinity;
    for (const row of rows) {
      row.hidden = depthOf(row) > closedDepth;
      if (!row.hidden) closedDepth = row.ariaExpanded === "false" ? depthOf(row) : Infinity;
    }
  }

  const selectNext = () => select(rows.findIndex((row, index) => index > selected && !row.hidden));
  /** @param {(row: HTMLElement) => boolean} fits */
  const selectEarlier = (fits) => select(rows.findLastIndex((row, index) => index < selected && fits(row)));

  /** @type {Record<string, (current: HTMLElement | undefined) => void>} */
  const keys = {
    ArrowDown: selectNext,
    ArrowUp: () => selectEarlier((row) => !row.hidden),
    ArrowRight(current) {
      if (current?.ariaExpanded === "false") toggle(current);
      else if (current?.ariaExpanded) selectNext();
    },
    ArrowLeft(current) {
      if (current?.ariaExpanded === "true") toggle(current);
      else if (current) selectEarlier((row) => depthOf(row) < depthOf(current));
    },
    Home: () => select(0),
    End: () => select(rows.findLastIndex((row) => !row.hidden)),
    Enter: () => select(Math.max(selected, 0)),
  };
  tree.addEventListener("keydown", (event) => {
    const act = keys[event.key];
    if (!act || event.altKey || event.metaKey) return;
    event.preventDefault();
    act(rows[selected]);
  });
  tree.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element)) return;
    const index = rows.findIndex((row) => row.contains(target));
    if (rows[index]?.ariaExpanded && target.matches(".twist")) toggle(rows[index]);
    select(index);
  });
  return tree;
}

/** @param {HTMLElement} row */
const depthOf = (row) => Number(row.ariaLevel);

/**
 * @param {PlacedHeading} heading
 * @param {string} place
 * @param {number} index
 */
function row({ title, number, depth, children }, place, index) {
  const text = number ? `${number} ${title}` : title;
  const element = h(
    "div",
    { role: "treeitem", id: `heading-${index}`, "aria-level": depth, "aria-expanded": children.length > 0 && "true" },
    h("span", { class: "twist" }),
    h("span", { class: "title", title: text }, text),
    h("span", { class: "muted" }, place),
  );
  element.style.setProperty("--depth", String(depth - 1));
  return element;
}
