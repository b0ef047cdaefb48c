// Keeps a long list quick, by drawing it a batch at a time or by laying out only the groups in sight.

import { append, button, h } from "../dom.js";
import { number } from "../wording.js";

/** @import { Child } from "../dom.js" */

const GROUP_SIZE = 40;

/**
 * Wraps elements in groups that the browser passes over while they are out of sight.
 * @param {HTMLElement[]} elements
 */
export function inGroups(elements) {
  return Array.from({ length: Math.ceil(elements.length / GROUP_SIZE) }, (_, index) => {
    const members = elements.slice(index * GROUP_SIZE, (index + 1) * GROUP_SIZE);
    const group = h("div", { class: "group", role: "none" }, members);
    group.style.setProperty("--members", String(members.length));
    return group;
  });
}

/**
 * Draws the first batch into `list`, and gives the button that draws the next. It is hidden once all are drawn.
 * @template Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {number} batchSize
 * @param {(item: Item, index: number) => Child | Child[]} draw
 */
export function inBatches(list, items, batchSize, draw) {
  let drawn = 0;
  const more = button("", drawBatch, "more");
  function drawBatch() {
    const batch = items.slice(drawn, drawn + batchSize);
    append(
      list,
      batch.flatMap((item, index) => draw(item, drawn + index)),
    );
    drawn += batch.length;
    more.textContent = `Show more (${number(items.length - drawn)} left)`;
    more.hidden = drawn === items.length;
  }
  drawBatch();
  return more;
}
