// The heading tree beside the text. Choosing a heading goes to its section.

import { h } from "../dom.js";
import { inGroups } from "../widgets/batches.js";
import { caption } from "../widgets/messages.js";
import { readText } from "../widgets/text.js";
import { headingTree } from "../widgets/tree.js";
import { counted, joined, pages } from "../wording.js";

/** @import { Draw } from "../panel.js" */

/** Text that comes into sight trades its guessed height for the real one, which moves what was scrolled to. */
const SETTLING_FRAMES = 6;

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
  const text = h(
    "div",
    { class: "text", role: "region", "aria-label": "Text", tabindex: 0 },
    opening,
    inGroups(sections),
  );

  /** @param {number} index */
  function goTo(index) {
    const end = headings[index]?.endChar ?? 0;
    sections.forEach((section, at) => section.classList.toggle("current", at >= index && startOf(at) < end));
    cancelAnimationFrame(nextAlignment);
    // In a group whose height is only guessed, the section's place could lie beyond the group's end.
    sections[index]?.parentElement?.classList.add("laid-out");
    if (sections[index]) align(sections[index], SETTLING_FRAMES);
  }

  let nextAlignment = 0;
  /**
   * Not `scrollIntoView`, which would move the whole page as well.
   * @param {HTMLElement} section
   * @param {number} frames
   */
  function align(section, frames) {
    text.scrollTop += section.getBoundingClientRect().top - text.getBoundingClientRect().top;
    if (frames > 0) nextAlignment = requestAnimationFrame(() => align(section, frames - 1));
  }

  const tree = headingTree(headings, ({ startPage }) => pages({ startPage }, pagesEstimated), goTo);
  const facts = joined(counted(headings.length, "heading"), SOURCES[source], pagesEstimated && "pages are estimates");
  return [caption(facts, messages), h("div", { class: "split" }, headings.length > 0 && tree, text)];
}
