// The original's pages. Each is fetched as it comes into view, and its request or its canvas dropped when it leaves.

import { fill, h } from "../dom.js";

/** @import { Box } from "../answers.js" */

/** In steps, so that a picture that is kept still fits after the window has changed a little. */
const WIDTH = { least: 800, step: 400, most: 2000 };

export class Pages {
  element = h("div", { class: "pages", role: "region", "aria-label": "Original", tabindex: 0 });
  /** @type {Map<number, HTMLElement>} */
  #sheets = new Map();
  /** @type {Map<Element, AbortController>} */
  #inView = new Map();
  #fetchPage;

  /**
   * @param {number[]} numbers
   * @param {(page: number, width: number, signal: AbortSignal) => Promise<Blob>} fetchPage
   */
  constructor(numbers, fetchPage) {
    this.#fetchPage = fetchPage;
    const watcher = new IntersectionObserver((entries) => entries.forEach((entry) => this.#noticed(entry)), {
      root: this.element,
    });
    for (const number of numbers) {
      const sheet = h("div", { class: "sheet", "data-page": number });
      this.#sheets.set(number, sheet);
      watcher.observe(this.element.appendChild(sheet));
    }
  }

  /** @param {IntersectionObserverEntry} entry */
  async #noticed({ target, isIntersecting }) {
    this.#inView.get(target)?.abort();
    this.#inView.delete(target);
    target.querySelector("canvas, p")?.remove();
    if (!isIntersecting) return;
    const controller = new AbortController();
    this.#inView.set(target, controller);
    const shown = await this.#picture(Number(target.getAttribute("data-page")), controller.signal);
    if (!controller.signal.aborted) target.prepend(shown);
  }

  /**
   * A canvas, since the page's policy allows no `blob:` picture.
   * @param {number} number
   * @param {AbortSignal} signal
   */
  async #picture(number, signal) {
    const wanted = Math.ceil((this.element.clientWidth * devicePixelRatio) / WIDTH.step) * WIDTH.step;
    const width = Math.min(Math.max(wanted, WIDTH.least), WIDTH.most);
    try {
      const bitmap = await createImageBitmap(await this.#fetchPage(number, width, signal));
      this.#shape(number, `${bitmap.width} / ${bitmap.height}`);
      const size = { width: bitmap.width, height: bitmap.height };
      const canvas = h("canvas", { ...size, role: "img", "aria-label": `Page ${number}` });
      canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(bitmap);
      return canvas;
    } catch (error) {
      return h("p", { class: "muted" }, `Page ${number} can't be shown. ${error instanceof Error && error.message}`);
    }
  }

  /** @type {(number: number, shape: string) => void} */
  #shape(number, shape) {
    this.#sheets.get(number)?.style.setProperty("--shape", shape);
    if (this.element.style.getPropertyValue("--shape")) return;
    // Pages not yet seen most likely have the first one's shape. Giving it to them moves all that lies below.
    const place = this.element.scrollTop > 0 && this.topPlace();
    this.element.style.setProperty("--shape", shape);
    if (place) this.scrollTo(place.page, place.fraction);
  }

  /** @param {Box[]} boxes */
  light(boxes) {
    for (const lit of this.element.querySelectorAll(".boxes")) lit.remove();
    for (const page of new Set(boxes.map(({ page }) => page))) {
      const layer = h("div", { class: "boxes" });
      fill(layer, boxes.filter((box) => box.page === page).map(drawBox));
      this.#sheets.get(page)?.append(layer);
    }
  }

  /** @type {(page: number, fraction: number) => void} */
  scrollTo(page, fraction) {
    const box = this.#sheets.get(page)?.getBoundingClientRect();
    if (box) this.element.scrollTop += box.top + fraction * box.height - this.element.getBoundingClientRect().top;
  }

  /** The page at the pane's top, and how much of it has gone by. */
  topPlace() {
    const top = this.element.getBoundingClientRect().top;
    for (const [page, sheet] of this.#sheets) {
      const box = sheet.getBoundingClientRect();
      if (box.bottom > top) return { page, fraction: Math.max(top - box.top, 0) / box.height };
    }
    return undefined;
  }

  /** @param {(page: number, x: number, y: number) => void} listener The place is in fractions of the page. */
  onClick(listener) {
    this.element.addEventListener("click", ({ target, clientX, clientY }) => {
      const sheet = target instanceof Element && target.closest(".sheet");
      if (!sheet) return;
      const { left, top, width, height } = sheet.getBoundingClientRect();
      listener(Number(sheet.getAttribute("data-page")), (clientX - left) / width, (clientY - top) / height);
    });
  }
}

/** @param {Box} box */
function drawBox({ left, top, right, bottom }) {
  const element = h("div");
  element.style.inset = [top, 1 - right, 1 - bottom, left].map((fraction) => `${100 * fraction}%`).join(" ");
  return element;
}
