// The heading tree beside the text. Choosing a heading goes to its section.

import { h } from "../dom.js";
import { caption } from "../widgets/messages.js";
import { readText } from "../widgets/text.js";
import { headingTree } from "../widgets/tree.js";
import { counted, joined, pages } from "../wording.js";

/** @import { Draw } from "../panel.js" */

/** @type {Record<string, string>} */
const SOURCES = {
  styles: "from the document's styles",
  outline: "from the PDF's bookmarks",
  tags: "from the PDF's tags",
  layout: "inferred from the layout",
  slides: "one for each slide",
  sheets: "from the sheets",
  markup: "from the markup",
};

/** @type {Draw} */
export async function outline(ask) {
  const { content, headings, source, pagesEstimated, messages, draw } = await readText(ask);
  if (!content.trim()) return [caption("No text was found.", messages)];

  /** @param {number} index */
  const startOf = (index) => headings[index]?.startChar ?? content.length;
  const sections = headings.map((_, index) => h("div", { class: "section" }, draw(startOf(index), startOf(index + 1))));
  const opening = h("div", { class: "section" }, draw(0, startOf(0)));
  const text = h("div", { class: "text", role: "region", "aria-label": "Text", tabindex: 0 }, opening, sections);

  /** @param {number} index */
  function goTo(index) {
    const end = headings[index]?.endChar ?? 0;
    sections.forEach((section, at) => section.classList.toggle("current", at >= index && startOf(at) < end));
    // Not `scrollIntoView`, which would move the whole page as well.
    text.scrollTop = sections[index]?.offsetTop ?? 0;
  }

  const tree = headingTree(headings, ({ startPage }) => pages({ startPage }, pagesEstimated), goTo);
  const facts = joined(counted(headings.length, "heading"), SOURCES[source], pagesEstimated && "pages are estimates");
  return [caption(facts, messages), h("div", { class: "split" }, headings.length > 0 && tree, text)];
}
