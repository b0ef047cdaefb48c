// A document's text, rendered or as Markdown. Only the stretches near the window are drawn.

import { fill, h } from "../dom.js";
import { blocksOf, drawBlock, placed } from "../markdown.js";
import { messageList } from "./messages.js";

/** @import { Message } from "../answers.js" */
/** @import { Block } from "../markdown.js" */

/** @typedef {{start: number, end: number, blocks: Block[], element: HTMLElement, isDrawn: boolean}} Stretch */

const STRETCH_CHARACTERS = 6000;
/** For guessing the height of a stretch that has not been drawn. */
const CHARACTERS_PER_EM = 45;

/** @type {(element: HTMLElement) => [number, number]} */
const rangeOf = ({ dataset }) => [Number(dataset.start), Number(dataset.end)];

export class Prose {
  element = h("div", { class: "text prose", role: "region", "aria-label": "Text", tabindex: 0 });
  /** @type {Stretch[]} */
  #stretches = [];
  /** @type {Map<string, [number, number]>} The range that has each class. */
  #marks = new Map();
  #showsSource = false;
  #text;
  #notices;

  /**
   * @param {string} text
   * @param {{offset: number, message: Message}[]} notices Each stands before the first block at or after its offset.
   */
  constructor(text, notices) {
    this.#text = text;
    this.#notices = notices;
    for (const block of blocksOf(text)) {
      const last = this.#stretches.at(-1);
      const stretch = last && last.end - last.start < STRETCH_CHARACTERS ? last : this.#addStretch(last?.end ?? 0);
      stretch.blocks.push(block);
      stretch.end = block.end;
    }
    (this.#stretches.at(-1) ?? this.#addStretch(0)).end = text.length + 1;
    const byElement = new Map(this.#stretches.map((stretch) => [/** @type {Element} */ (stretch.element), stretch]));
    const watcher = new IntersectionObserver(
      (entries) => entries.forEach(({ target, isIntersecting }) => isIntersecting && this.#draw(byElement.get(target))),
      { root: this.element, rootMargin: "100% 0px" },
    );
    for (const { element, start, end } of this.#stretches) {
      element.style.height = `${(end - start) / CHARACTERS_PER_EM}em`;
      watcher.observe(this.element.appendChild(element));
    }
    this.#draw(this.#stretches[0]);
  }

  /** @param {number} start */
  #addStretch(start) {
    /** @type {Stretch} */
    const stretch = { start, end: start, blocks: [], element: h("div", { class: "stretch" }), isDrawn: false };
    this.#stretches.push(stretch);
    return stretch;
  }

  /** @param {Stretch | undefined} stretch */
  #draw(stretch) {
    if (!stretch || stretch.isDrawn) return;
    let from = stretch.start;
    /** @param {number} to */
    const noticesUpTo = (to) => {
      const due = this.#notices.filter(({ offset }) => from <= offset && offset < to);
      from = to;
      return due.length > 0 && messageList(due.map(({ message }) => message));
    };
    /** @param {Block} block */
    const source = ({ start, end }) => placed(h("pre", {}, this.#text.slice(start, end)), start, end);
    const drawn = stretch.blocks.flatMap((block) => [
      noticesUpTo(block.end),
      this.#showsSource ? source(block) : drawBlock(this.#text, block),
    ]);
    fill(stretch.element, [...drawn, noticesUpTo(stretch.end)]);
    stretch.isDrawn = true;
    stretch.element.style.height = "";
    for (const name of this.#marks.keys()) this.#applyMark(name, stretch);
  }

  /** @type {(stretch: Stretch | undefined) => HTMLElement[]} */
  #pieces = (stretch) => [
    .../** @type {NodeListOf<HTMLElement>} */ (stretch?.element.querySelectorAll("[data-start]") ?? []),
  ];

  /** @type {(name: string, stretch: Stretch) => void} */
  #applyMark(name, stretch) {
    const [start, end] = this.#marks.get(name) ?? [0, 0];
    for (const piece of this.#pieces(stretch)) {
      const [from, to] = rangeOf(piece);
      if (from < end && start < to) piece.classList.add(name);
    }
  }

  /**
   * Gives a class to all that shows this range, and takes it from the rest.
   * @type {(name: string, start: number, end: number) => void}
   */
  mark(name, start, end) {
    this.#marks.set(name, [start, end]);
    for (const piece of this.element.querySelectorAll(`.${name}`)) piece.classList.remove(name);
    for (const stretch of this.#stretches)
      if (stretch.start < end && start < stretch.end) this.#applyMark(name, stretch);
  }

  /** @param {boolean} showsSource */
  showSource(showsSource) {
    const top = this.topOffset();
    this.#showsSource = showsSource;
    for (const stretch of this.#stretches.filter(({ isDrawn }) => isDrawn)) {
      stretch.isDrawn = false;
      this.#draw(stretch);
    }
    this.scrollTo(top);
  }

  /**
   * Not `scrollIntoView`, which would move the whole page as well.
   * @param {number} offset
   * @param {number} [fromTop] The fraction of the pane that stays above it.
   */
  scrollTo(offset, fromTop = 0) {
    const index = this.#stretches.findIndex(({ end }) => offset < end);
    // Drawn later, its neighbours would trade their guessed heights for real ones, and move it.
    for (const near of [index - 1, index, index + 1]) this.#draw(this.#stretches[near]);
    const piece = this.#pieces(this.#stretches[index]).find((piece) => offset < rangeOf(piece)[1]);
    if (!piece) return;
    const [[start, end], box, pane] = [rangeOf(piece), piece.getBoundingClientRect(), this.element];
    const within = (Math.max(offset - start, 0) / (end - start)) * box.height;
    const top = box.top + within - pane.getBoundingClientRect().top - fromTop * pane.clientHeight;
    pane.scrollTop = offset === 0 ? 0 : pane.scrollTop + Math.floor(top);
  }

  /** The offset of the text at the pane's top. */
  topOffset() {
    const top = this.element.getBoundingClientRect().top;
    /** @param {Element} element */
    const reaches = (element) => element.getBoundingClientRect().bottom > top + 1;
    const stretch = this.#stretches.find(({ element }) => reaches(element));
    const piece = this.#pieces(stretch).find(reaches);
    if (!piece) return stretch?.isDrawn ? stretch.end : (stretch?.start ?? 0);
    const [[start, end], box] = [rangeOf(piece), piece.getBoundingClientRect()];
    return Math.floor(start + (Math.max(top - box.top, 0) / box.height) * (end - start));
  }

  /** @param {(offset: number) => void} restore Given the text that stood at the top, when a new width has moved it. */
  keepPlace(restore) {
    const pane = this.element;
    let [width, top] = [0, 0];
    pane.addEventListener("scroll", () => pane.clientWidth === width && (top = this.topOffset()));
    new ResizeObserver(() => {
      // A hidden tab has no width.
      if (pane.clientWidth === 0 || pane.clientWidth === width) return;
      width = pane.clientWidth;
      if (top > 0) restore(top);
    }).observe(pane);
  }

  /** @param {(offset: number | undefined) => void} listener Told of the text under the pointer. */
  onPoint(listener) {
    /** @param {MouseEvent} event */
    function point({ target, clientY }) {
      const piece = target instanceof Element && target.closest("[data-start]");
      if (!(piece instanceof HTMLElement)) return;
      const [[start, end], box] = [rangeOf(piece), piece.getBoundingClientRect()];
      listener(Math.min(Math.floor(start + (Math.max(clientY - box.top, 0) / box.height) * (end - start)), end - 1));
    }
    this.element.addEventListener("mousemove", point);
    this.element.addEventListener("mouseleave", () => listener(undefined));
  }
}
