// The document itself: its outline, its original pages where it has any, and its text, all moving together.

import { fill, h } from "../dom.js";
import { foldedAttachments } from "../widgets/attachments.js";
import { field } from "../widgets/blocks.js";
import { exportButtons } from "../widgets/export.js";
import { caption, problemCard } from "../widgets/messages.js";
import { Pages } from "../widgets/pages.js";
import { Prose } from "../widgets/prose.js";
import { readText } from "../widgets/text.js";
import { headingTree } from "../widgets/tree.js";
import { counted, joined, number, pages } from "../wording.js";
import { chunkOptions } from "./chunks.js";

/** @import { Box, Chunk, PageMapping } from "../answers.js" */
/** @import { Draw } from "../panel.js" */

const DRAWN_FORMATS = ["pdf", "png", "jpeg", "tiff", "webp", "bmp", "gif"];
/** What was looked for stands this far down the pane, so that the lines before it are seen too. */
const FOUND_FROM_TOP = 0.3;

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
export async function documentView(ask, panel) {
  const { content, nodes, headings, source, format, pageMappings, pagesEstimated, messages } = await readText(ask);
  const starts = new Map(pageMappings.map(({ pageNumber, startChar }) => [pageNumber, startChar]));
  const notices = messages.flatMap((message) => {
    const offset = starts.get(message.page ?? 0);
    return offset === undefined ? [] : [{ offset, message }];
  });
  const prose = new Prose(content, notices);

  /** @type {Pages | undefined} */
  let original;
  /** @type {(offset: number, fromTop?: number) => void} */
  let show = (offset, fromTop) => prose.scrollTo(offset, fromTop);
  const trouble = h("div", { hidden: true });
  if (DRAWN_FORMATS.includes(format)) {
    /** @type {Promise<Chunk[]> | undefined} Asked for when they are first pointed at, so the text need not wait. */
    let chunks;
    const askChunks = async () => (await panel.askAside("chunk", chunkOptions(content))).results.chunks;
    /** @param {Error} error */
    function report({ message }) {
      fill(trouble, [problemCard({ detail: `Chunks can't be pointed at. ${message}` })]);
      trouble.hidden = false;
      return [];
    }
    original = new Pages([...starts.keys()], (page, width, signal) => panel.pageImage(page, width, signal));
    show = tie(prose, original, pageMappings, () => (chunks ??= askChunks().catch(report)));
  } else {
    prose.keepPlace(show);
  }

  /** @param {number} index */
  function goTo(index) {
    const { startChar = 0, endChar = 0 } = headings[index] ?? {};
    prose.mark("current", startChar, endChar);
    show(startChar);
  }
  const tree = headingTree(headings, ({ startPage }) => pages({ startPage }, pagesEstimated), goTo);
  const asSource = h("input", { type: "checkbox", role: "switch" });
  asSource.addEventListener("change", () => prose.showSource(asSource.checked));
  const facts = joined(counted(headings.length, "heading"), SOURCES[source], pagesEstimated && "pages are estimates");
  const tools = [
    finder(content, prose, (offset) => show(offset, FOUND_FROM_TOP)),
    field("Markdown", asSource),
    exportButtons(`${panel.fileName}.md`, () => content),
  ];
  return [
    h(
      "div",
      { class: "toolbar" },
      caption(content.trim() ? facts : "No text was found.", messages, foldedAttachments(nodes)),
      tools,
    ),
    trouble,
    h("div", { class: "split reader" }, headings.length > 0 && tree, original?.element, prose.element),
  ];
}

/**
 * Makes the two panes scroll together and point at each other. Gives the way to bring both to an offset.
 * @param {Prose} prose
 * @param {Pages} original
 * @param {PageMapping[]} mappings
 * @param {() => Promise<Chunk[]>} allChunks
 */
function tie(prose, original, mappings, allChunks) {
  /** @type {HTMLElement | undefined} The pane that the user moves. The other only follows. */
  let leader;
  for (const { element } of [prose, original]) {
    for (const kind of ["pointerdown", "wheel", "keydown"]) {
      element.addEventListener(kind, () => (leader = element), { passive: true });
    }
  }
  /** @param {number} offset */
  function bringOriginal(offset) {
    const page = mappings.find(({ endChar }) => offset < endChar);
    if (page) original.scrollTo(page.pageNumber, (offset - page.startChar) / (page.endChar - page.startChar));
  }
  prose.element.addEventListener("scroll", () => leader === prose.element && bringOriginal(prose.topOffset()));
  original.element.addEventListener("scroll", () => {
    const place = leader === original.element ? original.topPlace() : undefined;
    const page = mappings.find(({ pageNumber }) => pageNumber === place?.page);
    if (place && page) prose.scrollTo(page.startChar + place.fraction * (page.endChar - page.startChar));
  });

  /** @type {Chunk | undefined} */
  let lit;
  /** @type {number | undefined} The pointer may move on before the chunks have come. */
  let pointedAt;
  /** @param {Chunk | undefined} chunk */
  function light(chunk) {
    if (chunk === lit) return;
    lit = chunk;
    prose.mark("lit", chunk?.startChar ?? 0, chunk?.endChar ?? 0);
    // An attachment's boxes stand on pages of its own.
    original.light((chunk?.attachment ? undefined : chunk?.boxes) ?? []);
  }
  /** @param {number | undefined} offset */
  async function lightAt(offset) {
    pointedAt = offset;
    const chunk = offset === undefined ? undefined : (await allChunks()).find(({ endChar }) => offset < endChar);
    if (pointedAt === offset) light(chunk);
  }
  prose.onPoint(lightAt);
  original.onClick(async (page, x, y) => {
    /** @param {Box} box */
    const distance = ({ left, top, right, bottom }) =>
      Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    const onPage = (await allChunks()).flatMap((chunk) =>
      (chunk.boxes ?? []).filter((box) => box.page === page).map((box) => ({ chunk, distance: distance(box) })),
    );
    const [nearest] = onPage.filter(({ chunk }) => !chunk.attachment).sort((a, b) => a.distance - b.distance);
    light(nearest?.chunk);
    if (nearest) prose.scrollTo(nearest.chunk.startChar, FOUND_FROM_TOP);
  });

  /** @type {(offset: number, fromTop?: number) => void} */
  function bringBoth(offset, fromTop) {
    leader = undefined;
    prose.scrollTo(offset, fromTop);
    bringOriginal(prose.topOffset());
  }
  prose.keepPlace(bringBoth);
  /** @type {(offset: number, fromTop?: number) => void} */
  return (offset, fromTop) => {
    bringBoth(offset, fromTop);
    lightAt(offset);
  };
}

/**
 * A search box. Enter goes to the next hit, and with Shift to the one before.
 * @param {string} content
 * @param {Prose} prose
 * @param {(offset: number) => void} show
 */
function finder(content, prose, show) {
  const input = h("input", { type: "search", placeholder: "Find, then Enter", "aria-label": "Find in the text" });
  const status = h("span", { class: "muted", role: "status" });
  /** @type {number[]} */
  let hits = [];
  let [sought, current] = ["", 0];
  input.addEventListener("keydown", ({ key, shiftKey }) => {
    if (key !== "Enter") return;
    if (input.value.trim() !== sought) {
      sought = input.value.trim();
      // The Markdown may have a backslash before any sign, and emphasis round any word.
      const words = sought.split(/\s+/).map((word) => word.replace(/[!-/:-@[-`{-~]/g, "\\\\?\\$&"));
      hits = sought ? [...content.matchAll(new RegExp(words.join("[\\s*~]+"), "gi"))].map(({ index }) => index) : [];
      current = shiftKey ? 0 : -1;
    }
    current = (current + (shiftKey ? hits.length - 1 : 1)) % hits.length;
    const hit = hits[current];
    status.textContent = hit === undefined ? sought && "Not found" : `${number(current + 1)} of ${number(hits.length)}`;
    prose.mark("found", hit ?? 0, hit === undefined ? 0 : hit + 1);
    if (hit !== undefined) show(hit);
  });
  return h("div", { class: "field" }, input, status);
}
