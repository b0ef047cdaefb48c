// A chosen file and the calls made on it. Secrets are asked for when the service wants them, and kept only in memory.

import { curl } from "./curl.js";
import { Kept } from "./kept.js";
import { Failure, post } from "./transport.js";
import { askSecret } from "./widgets/secret.js";

/** @import { Answers, Scan } from "./answers.js" */
/** @import { Watch } from "./transport.js" */

/** @typedef {Record<string, string | number | boolean>} Options */

/**
 * @typedef {object} Exchange A request that was answered.
 * @property {URL} url
 * @property {string} command The same request with curl.
 * @property {string} body
 * @property {unknown} answer
 * @property {number} milliseconds
 */

/** @type {string | undefined} */
let apiKey;

/** @type {Kept<Exchange>} */
const exchanges = new Kept();
/** @type {Kept<Blob>} */
const pictures = new Kept();
let uploads = 0;

/** The calls that take all of the options which change the text. */
const TEXT_CALLS = ["structure", "chunk", "doc/inspect"];
/** @type {Record<string, string[]>} Those that other calls take, beside `attachment`. */
const OPTIONS_TAKEN = { "table/inspect": ["fillMerged", "inferStructure"] };
/** A page that is in view for less than this only rushes past, and is not asked for. */
const REST_MILLISECONDS = 150;

export class Upload {
  /** @type {Options} */
  textOptions = {};
  /** Two files may have one name. */
  #id = uploads++;
  /** @type {string | undefined} */
  #password;
  /** @type {Map<string, Promise<unknown>>} Each settles, without failing, when its request ends. */
  #underWay = new Map();

  /** @param {File} file */
  constructor(file) {
    this.file = file;
  }

  /**
   * Sends nothing where the same request was answered before, or is about to be.
   * @param {keyof Answers} call
   * @param {Options} options
   * @param {Watch} watch
   */
  async send(call, options, watch) {
    const url = this.#urlOf(call, options);
    const key = this.#keyOf(url);
    while (this.#underWay.has(key)) {
      watch.onUpload(1);
      await this.#underWay.get(key);
    }
    const kept = exchanges.get(key);
    if (kept) return kept;
    const request = this.#exchange(call, url, watch).finally(() => this.#underWay.delete(key));
    this.#underWay.set(key, Promise.allSettled([request]));
    return request;
  }

  /** @type {(call: keyof Answers, url: URL, watch: Watch) => Promise<Exchange>} */
  async #exchange(call, url, watch) {
    for (;;) {
      try {
        const exchange = await this.#attempt(url, watch);
        if (call === "scan") this.#refuseUnreadable(/** @type {Scan} */ (exchange.answer));
        // Once as text, and about once more as objects.
        exchanges.set(this.#keyOf(url), exchange, 2 * exchange.body.length);
        return exchange;
      } catch (error) {
        if (!(error instanceof Failure && (await this.#askWhatIsMissing(error, watch.signal)))) throw error;
      }
    }
  }

  /**
   * @param {URL} url
   * @param {Watch} watch
   * @returns {Promise<Exchange>}
   */
  async #attempt(url, watch) {
    const started = performance.now();
    const body = await (await this.#post(url, watch)).text();
    const milliseconds = Math.round(performance.now() - started);
    const command = curl(url, this.file.name, { hasKey: Boolean(apiKey), hasPassword: Boolean(this.#password) });
    return { url, command, body, answer: JSON.parse(body), milliseconds };
  }

  /** @type {(page: number, width: number, signal: AbortSignal) => Promise<Blob>} */
  async pageImage(page, width, signal) {
    const url = this.#urlOf("page/image", { page, width });
    const kept = pictures.get(this.#keyOf(url));
    if (kept) return kept;
    await new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
    const picture = await this.#post(url, { signal, onUpload() {} });
    pictures.set(this.#keyOf(url), picture, picture.size);
    return picture;
  }

  /** @param {URL} url */
  #keyOf = (url) => `${this.#id} ${url}`;

  /** @type {(call: string, options: Options) => URL} */
  #urlOf(call, options) {
    const url = new URL(call, location.href);
    const shared = Object.entries(this.textOptions).filter(
      ([name]) => TEXT_CALLS.includes(call) || name === "attachment" || OPTIONS_TAKEN[call]?.includes(name),
    );
    for (const [name, value] of [...Object.entries(options), ...shared]) url.searchParams.set(name, String(value));
    return url;
  }

  /** @type {(url: URL, watch: Watch) => Promise<Blob>} */
  #post(url, watch) {
    const form = new FormData();
    form.set("file", this.file);
    if (this.#password) form.set("password", this.#password);
    return post(url, form, apiKey, watch);
  }

  /**
   * A scan succeeds even where its one file can't be read, and lists that file's error.
   * @param {Scan} scan
   */
  #refuseUnreadable(scan) {
    const own = scan.errors.find((error) => isOwnName(this.file, error.file));
    if (own) throw new Failure(own);
  }

  /**
   * Whether the request is worth sending again.
   * @param {Failure} failure
   * @param {AbortSignal} signal
   */
  async #askWhatIsMissing({ problem }, signal) {
    if (problem.code === "unauthorized") {
      const reason = apiKey ? "The service did not accept that key." : "This service needs a key to read files.";
      apiKey = await askSecret("API key", reason, signal);
      return apiKey !== undefined;
    }
    if (problem.code === "encrypted") {
      const reason = this.#password ? problem.detail : "This file is encrypted.";
      this.#password = await askSecret("Password", reason, signal);
      return this.#password !== undefined;
    }
    return false;
  }
}

/**
 * Whether a path in an answer is the uploaded file, rather than one inside it. A form escapes three characters of a name.
 * @param {File} file
 * @param {string} path
 */
export const isOwnName = (file, path) => path === file.name.replace(/["\r\n]/g, encodeURIComponent);
