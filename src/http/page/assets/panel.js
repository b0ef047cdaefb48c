// The frame around a view: its progress, its errors, and the requests behind what it shows.

import { button, fill, h } from "./dom.js";
import { Failure } from "./transport.js";
import { exchangeCard } from "./widgets/exchange.js";
import { problemCard } from "./widgets/messages.js";
import { percent } from "./wording.js";

/** @import { Answers, Problem } from "./answers.js" */
/** @import { Child } from "./dom.js" */
/** @import { Options, Upload } from "./upload.js" */

/** @typedef {<Call extends keyof Answers>(call: Call, options?: Options) => Promise<Answers[Call]>} Ask */
/** @typedef {(ask: Ask, panel: Panel) => Promise<Child[]>} Draw */

export class Panel {
  #bar = h("progress", { "aria-label": "Progress" });
  #status = h("span", { role: "status" });
  #progress = h(
    "div",
    { class: "progress" },
    this.#bar,
    this.#status,
    button("Cancel", () => this.#cancel()),
  );
  #requests = h("section", { class: "requests", "aria-label": "Requests" });
  /** @type {Map<string, HTMLElement>} Where each call's latest request is shown. */
  #slots = new Map();
  /** @type {Map<HTMLElement, {controller: AbortController, draw: Draw}>} What is being drawn, by its place. */
  #running = new Map();
  #upload;
  #closed;

  /**
   * @param {Upload} upload
   * @param {AbortSignal} closed Fires when another file is chosen.
   * @param {Draw} draw
   * @param {{showsRequests?: boolean}} [settings]
   */
  constructor(upload, closed, draw, { showsRequests = true } = {}) {
    this.#upload = upload;
    this.#closed = closed;
    const body = h("div", { class: "stack" });
    this.element = h("div", { class: "panel" }, this.#progress, body, showsRequests && this.#requests);
    this.redraw(body, draw);
  }

  /**
   * Fills `place` with what `draw` gives, or with its error. A later call for the same place cancels this one.
   * @param {HTMLElement} place
   * @param {Draw} draw
   */
  async redraw(place, draw) {
    this.#running.get(place)?.controller.abort();
    const controller = new AbortController();
    const signal = AbortSignal.any([controller.signal, this.#closed]);
    this.#running.set(place, { controller, draw });
    place.ariaBusy = "true";
    try {
      const children = await draw((call, options = {}) => this.#ask(call, options, signal), this);
      if (!signal.aborted) fill(place, children);
    } catch (error) {
      if (signal.aborted) return;
      const problem = error instanceof Failure ? error.problem : { detail: `The page failed: ${error}` };
      this.#fail(place, draw, problem);
      if (!(error instanceof Failure)) reportError(error);
    } finally {
      if (!signal.aborted) this.#finish(place);
    }
  }

  /** That of the attachment, where one is read alone. */
  get fileName() {
    const { textOptions, file } = this.#upload;
    return (
      String(textOptions.attachment ?? "")
        .split("/")
        .at(-1) || file.name
    );
  }

  /** @type {(page: number, width: number, signal: AbortSignal) => Promise<Blob>} */
  pageImage(page, width, signal) {
    return this.#upload.pageImage(page, width, AbortSignal.any([signal, this.#closed]));
  }

  /**
   * An answer that no view shows, so that neither the progress nor the requests change.
   * @type {Ask}
   */
  askAside = async (call, options = {}) => {
    const { answer } = await this.#upload.send(call, options, { signal: this.#closed, onUpload() {} });
    return /** @type {Answers[typeof call]} */ (answer);
  };

  /** The service stops its work when the request is dropped. */
  #cancel() {
    for (const [place, { controller, draw }] of this.#running) {
      controller.abort();
      this.#fail(place, draw, { detail: "The request was cancelled." });
      this.#finish(place);
    }
  }

  /** @type {(place: HTMLElement, draw: Draw, problem: Problem) => void} */
  #fail(place, draw, problem) {
    const again = button("Try again", () => this.redraw(place, draw));
    fill(place, [problemCard(problem, again)]);
  }

  /**
   * @template {keyof Answers} Call
   * @param {Call} call
   * @param {Options} options
   * @param {AbortSignal} signal
   */
  async #ask(call, options, signal) {
    this.#report(0);
    const slot = this.#slots.get(call) ?? this.#requests.appendChild(h("div"));
    this.#slots.set(call, slot);
    try {
      const exchange = await this.#upload.send(call, options, { signal, onUpload: (sent) => this.#report(sent) });
      signal.throwIfAborted();
      slot.replaceChildren(exchangeCard(exchange));
      return /** @type {Answers[Call]} */ (exchange.answer);
    } catch (error) {
      // An earlier answer would pass for that of the request that failed.
      if (!signal.aborted) slot.replaceChildren();
      throw error;
    }
  }

  /** @param {number} sent The fraction of the file that has left the browser. */
  #report(sent) {
    this.#progress.classList.add("working");
    this.#status.textContent = sent < 1 ? `Sending ${percent(sent)}` : "Reading…";
    if (sent < 1) this.#bar.value = sent;
    else this.#bar.removeAttribute("value");
  }

  /** @param {HTMLElement} place */
  #finish(place) {
    place.ariaBusy = null;
    this.#running.delete(place);
    if (this.#running.size > 0) return;
    this.#progress.classList.remove("working");
    this.#status.textContent = "";
  }
}
